#pragma once

#include "generators/collage/derivation.hpp"
#include "generators/kit/session.hpp"

namespace collage {

/// A tree that is held whole, with equal subtrees shared. The root is the first node.
struct Tree {
  struct Node {
    /// Null for a node that only stands for its one child.
    const grammars::Node* symbol = nullptr;
    std::vector<std::size_t> children;
    /// A nonterminal that is not replaced yet.
    bool unfinished = false;
  };
  std::vector<Node> nodes;
};

/// Holds back the last step of an unfinished derivation, but for its first nonterminals.
struct SingleSteps {
  /// The steps before that one.
  std::size_t depth = 0;
  /// Is counted down.
  int left = 0;
  /// Is set if a nonterminal was held back.
  bool some_wait = false;
};

/// The derived tree. Throws std::runtime_error if it is too large to hold.
Tree tree_of(const TreeGrammar& grammar, const Derivation& derivation, kit::Session& session,
             SingleSteps* singly = nullptr);

/// A top-down tree transducer.
class Transducer {
 public:
  struct Rule {
    Term term;
    double weight = 1;
  };

  /// Checks states, ranks and variables, and fails at the place of a fault.
  explicit Transducer(const grammars::Node& generator);

  /// A grammar of the input trees for which it has a result, whichever rules it takes.
  TreeGrammar all_inputs() const;
  /// Fails if no rule fits somewhere.
  Tree apply(const Tree& input, kit::Random random, kit::Session& session) const;

  /// By state, input symbol and rank.
  std::map<std::tuple<std::size_t, std::string, std::size_t>, std::vector<Rule>> rules;

 private:
  std::optional<std::size_t> state_of(const grammars::Node& symbol) const;
  std::optional<std::vector<std::set<std::size_t>>> states_below(
      const std::set<std::size_t>& states, const grammars::Node& ranked) const;
  void read_rule(const grammars::Node& production, const Signature& input, const Signature& output);
  void resolve(Term& term, const std::vector<std::string>& variables,
               const Signature& output) const;

  std::vector<std::string> states_;
  grammars::Node start_;
  grammars::Node input_;
};

}  // namespace collage
