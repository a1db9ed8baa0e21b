#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <map>
#include <unordered_map>

#include "generators/collage/schedule.hpp"
#include "generators/kit/key.hpp"

namespace collage {

/// Which rule a tree grammar applies where.
class Derivation {
 public:
  /// A nonterminal after so many steps, or an argument that waits where its variable stood.
  struct State {
    /// For an argument, its place in TreeGrammar::arguments.
    std::size_t nonterminal = 0;
    std::size_t step = 0;
    /// In an enumeration: it gives the index-th of its derivations with `size` rules.
    double index = 0;
    std::uint32_t size = 0;
    /// The number of a list of states: a nonterminal's arguments, or what fills an argument's
    /// holes.
    std::uint32_t given = 0;
    bool is_argument = false;
  };
  struct Plan {
    /// Of a regular grammar: the steps before the terminating ones.
    int depth = 0;
    /// Of a parallel grammar.
    Schedule schedule;
    /// Takes no terminating rule while another is possible.
    bool full = true;
    /// Stops a regular grammar after `depth` steps.
    bool unfinished = false;
    /// Of a regular grammar: takes this tree of the enumeration, smaller ones first.
    std::optional<std::uint64_t> index;
  };

  /// Throws std::runtime_error if the enumeration has no such tree.
  Derivation(const TreeGrammar& grammar, Plan plan);

  State start() const { return start_; }
  bool is_deterministic(const State& state) const;
  static kit::Key key(const State& state);
  /// Returns the rule, and appends a state for each hole in its term. Null if the nonterminal
  /// stays.
  const TreeGrammar::Rule* apply(State state, kit::Random random, std::vector<State>& calls) const;
  /// Throws now what apply() would throw later, if the steps without chance pass on too many
  /// different subtrees.
  void check_subtrees() const;

 private:
  using Choices = std::vector<const TreeGrammar::Rule*>;
  /// Null once the derivation is over.
  const std::vector<Choices>* choices_at(std::size_t step) const;
  const TreeGrammar::Rule* choose(State state, kit::Random random, std::vector<State>& calls) const;
  void fill_holes(const Term& term, const State*& call, std::uint32_t given,
                  std::vector<State>& holes) const;
  std::uint32_t number_of(std::vector<State> list) const;
  void find_deterministic();
  void count_trees(std::uint64_t index);
  const TreeGrammar::Rule* unrank(State state, std::vector<State>& calls) const;

  const TreeGrammar& grammar_;
  Plan plan_;
  State start_;
  /// By table and nonterminal. A regular grammar has a table to grow and one to terminate.
  std::vector<std::vector<Choices>> choices_;
  /// By step, from the last backwards, and by nonterminal.
  std::vector<std::vector<bool>> deterministic_;
  /// trees_[A][n] counts the derivations of n rules from A, and tails_[r][i][n] those from the
  /// calls of rule r, from the i-th on.
  std::vector<std::vector<double>> trees_;
  std::map<std::size_t, std::vector<std::vector<double>>> tails_;
  /// Equal lists get one number, so that equal subtrees are shared. The first is empty.
  struct List {
    std::vector<State> states;
    bool deterministic = true;
  };
  mutable std::vector<List> lists_{1};
  mutable boost::unordered_flat_map<std::string, std::uint32_t> list_numbers_{{"", 0}};
};

}  // namespace collage
