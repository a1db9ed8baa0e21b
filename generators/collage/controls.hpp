#pragma once

#include "generators/collage/algebra.hpp"
#include "generators/collage/collage.hpp"
#include "generators/collage/tree_grammar.hpp"

namespace collage {

/// Which tree is asked for, by the options and by TREEBAG's commands, which are live controls here.
class Controls {
 public:
  /// Announces the controls that suit the grammar and the mode.
  Controls(kit::Settings& settings, const Options& options, const TreeGrammar& grammar,
           const Algebra& algebra, int default_depth);

  /// As Options::mode.
  std::string mode;
  bool stepwise = false;
  /// The parallel steps.
  int depth = 0;
  /// The nonterminals, from the left, that take one step more.
  int single_steps = 0;
  /// The tree or the sequence of tables, when enumerating.
  std::optional<int> index;
  /// Set by whoever derives, and read by the buttons: whether the single steps have left no
  /// nonterminal waiting, and so add up to a parallel step.
  std::shared_ptr<bool> step_is_whole = std::make_shared<bool>(false);

 private:
  void offer_steps(kit::Settings& settings, bool singly) const;
  void offer_enumeration(kit::Settings& settings) const;
};

}  // namespace collage
