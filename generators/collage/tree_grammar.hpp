#pragma once

#include "generators/kit/random.hpp"
#include "grammars/syntax.hpp"

#include <set>

namespace collage {

/// The right-hand side of a rule.
struct Term {
  grammars::Node symbol;
  std::vector<Term> children;
  /// Of a nonterminal, or of a transducer's state; and which subtree the state goes on with.
  std::optional<std::size_t> number;
  std::size_t variable = 0;
  /// In a context-free grammar: whether it stands for the argument `variable` of the left side.
  bool is_variable = false;
  /// The subtrees of a nonterminal, as places in TreeGrammar::arguments.
  std::vector<std::size_t> arguments;
};

/// The symbols, each with its ranks, that a grammar or transducer declares.
class Signature {
 public:
  explicit Signature(const grammars::Node& signature);
  bool has(const std::string& name, std::size_t rank) const {
    return symbols_.contains({name, rank});
  }
  bool has(const std::string& name) const {
    const auto next = symbols_.lower_bound({name, 0});
    return next != symbols_.end() && next->first == name;
  }
  /// Fails at the symbol unless it is declared with that rank. `others` are further candidates.
  void check(const grammars::Node& symbol, std::size_t rank,
             std::vector<std::string> others = {}) const;

 private:
  std::set<std::pair<std::string, std::size_t>> symbols_;
};

/// A `term` of Collage.g4, with infix symbols made prefix. Nothing is checked.
Term read_term(const grammars::Node& term);
/// The number of subtrees that a `ranked` declares.
std::size_t rank_of(const grammars::Node& ranked);
/// A `production`'s weight.
double read_weight(const grammars::Node& production);

/// A regular, context-free, parallel deterministic total, or ET0L tree grammar.
struct TreeGrammar {
  struct Rule {
    Term term;
    double weight = 1;
    /// The nonterminals of the term, from left to right, with those in arguments.
    std::vector<std::size_t> calls;
    /// Counts the rules of the whole grammar.
    std::size_t number = 0;
  };
  /// For each nonterminal, its rules.
  using Table = std::vector<std::vector<Rule>>;

  /// `nonterminal -> symbol[calls]`.
  struct FlatRule {
    std::size_t nonterminal = 0;
    grammars::Node symbol;
    std::vector<std::size_t> calls;
    std::optional<double> weight;
  };

  /// Checks ranks, symbols and termination, and fails at the place of a fault.
  explicit TreeGrammar(const grammars::Node& generator);
  /// A regular grammar. Fails at a nonterminal that cannot terminate.
  TreeGrammar(std::vector<grammars::Node> names, std::size_t first,
              const std::vector<FlatRule>& rules);

  std::vector<grammars::Node> nonterminals;
  /// Whether the nonterminal is an output symbol too.
  std::vector<bool> is_output;
  /// The fewest parallel steps in which each nonterminal ends.
  std::vector<int> heights;
  std::size_t start = 0;
  std::vector<Table> tables;
  /// The subtrees that nonterminals are given. Each is derived where its variable is used, as if it
  /// were a rule. Only a context-free grammar has any.
  std::vector<Rule> arguments;
  /// False for a regular grammar, which has one table and no schedule.
  bool is_parallel = false;
  /// A parallel deterministic total grammar: one table grows, and the other ends.
  bool is_paired = false;
  bool has_weights = false;
  std::optional<grammars::Node> table_expression;

  /// The fewest steps in which a rule ends, given `heights`.
  int height_of(const Rule& rule) const;

 private:
  std::optional<std::size_t> find(const grammars::Node& symbol, std::size_t rank) const;
  std::size_t number_of(const grammars::Node& symbol, std::size_t rank = 0) const;
  bool same_term(const Term& a, const Term& b) const;
  std::vector<std::string> names() const;
  void read_table(const grammars::Node& rules, const Signature& signature);
  void add_rule(std::size_t table, const grammars::Node& production, const grammars::Node& term,
                const Signature& signature);
  void resolve(Term& term, Rule& rule, const std::vector<std::string>& variables,
               const Signature& signature);
  void check_termination();

  std::vector<std::size_t> ranks_;
  std::size_t rule_count_ = 0;
};

}  // namespace collage
