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
};

/// The symbols, each with its ranks, that a grammar or transducer declares.
class Signature {
 public:
  explicit Signature(const grammars::Node& signature);
  bool has(const std::string& name, std::size_t rank) const {
    return symbols_.contains({name, rank});
  }
  /// Fails at the symbol unless it is declared with that rank. `others` are further candidates.
  void check(const grammars::Node& symbol, std::size_t rank,
             std::vector<std::string> others = {}) const;

 private:
  std::set<std::pair<std::string, std::size_t>> symbols_;
};

/// A `term` of Collage.g4, with infix symbols made prefix. Nothing is checked.
Term read_term(const grammars::Node& term);
/// A `production`'s weight.
double read_weight(const grammars::Node& production);

/// A regular, parallel deterministic total, or ET0L tree grammar.
struct TreeGrammar {
  struct Rule {
    Term term;
    double weight = 1;
    /// The nonterminals of the term, from left to right.
    std::vector<std::size_t> calls;
    /// Counts the rules of the whole grammar.
    std::size_t number = 0;
  };
  /// For each nonterminal, its rules.
  using Table = std::vector<std::vector<Rule>>;

  /// Checks ranks, symbols and termination, and fails at the place of a fault.
  explicit TreeGrammar(const grammars::Node& generator);

  std::vector<grammars::Node> nonterminals;
  /// Whether the nonterminal is an output symbol too.
  std::vector<bool> is_output;
  /// The fewest parallel steps in which each nonterminal ends.
  std::vector<int> heights;
  std::size_t start = 0;
  std::vector<Table> tables;
  /// False for a regular grammar, which has one table and no schedule.
  bool is_parallel = false;
  bool has_weights = false;
  std::optional<grammars::Node> table_expression;

  /// The fewest steps in which a rule ends, given `heights`.
  int height_of(const Rule& rule) const;

 private:
  std::size_t number_of(const grammars::Node& symbol) const;
  std::vector<std::string> names() const;
  void read_table(const grammars::Node& rules, const Signature& signature);
  void add_rule(std::size_t table, const grammars::Node& production, const grammars::Node& term,
                const Signature& signature);
  void resolve(Term& term, Rule& rule, const Signature& signature) const;
  void check_termination();

  std::size_t rule_count_ = 0;
};

}  // namespace collage
