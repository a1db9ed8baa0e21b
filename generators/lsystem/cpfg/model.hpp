#pragma once

#include <deque>

#include "generators/kit/rewriting/neighbours.hpp"
#include "generators/lsystem/cpfg/code.hpp"

namespace lsystem::cpfg {

using kit::rewriting::Pattern;

inline constexpr std::size_t max_parameters = 20;

struct ModuleCode {
  char symbol;
  std::vector<Code> parameters;
};

struct Rule {
  std::vector<Pattern> predecessor;
  std::vector<Pattern> left;
  std::vector<Pattern> right;
  /// The parameters of these three lie in the memory from here on, in that order.
  std::size_t first_variable = 0;
  std::optional<Code> before;
  std::optional<Code> condition;
  std::optional<Code> after;
  std::optional<Code> weight;
  std::vector<ModuleCode> successor;
  std::optional<grammars::Location> place;
};

/// The productions, the decomposition or the homomorphism.
struct RuleSet {
  /// By the first symbol of the predecessor.
  std::array<std::vector<Rule>, 128> rules;
  int max_depth = 1;
  /// With a seed, the rules that fit compete by weight. Otherwise the first is taken.
  std::optional<double> seed;
  bool has_contexts = false;
};

/// From `Lsystem:` to `endlsystem`.
struct System {
  double number = 0;
  int steps = 0;
  std::vector<ModuleCode> axiom;
  RuleSet productions;
  RuleSet decomposition;
  RuleSet homomorphism;
  kit::rewriting::Sight sight{.strict_brackets = true};
  /// By their keywords in lower case: start, starteach, endeach and end.
  std::map<std::string, Code> blocks;
  /// The places in the memory of `Q`, the step, and of `Z`, the derivation length.
  std::size_t step_variable = 0;
  std::size_t length_variable = 0;
};

struct Model {
  /// Fails at a fault, or at a module that needs an outside program.
  explicit Model(const std::vector<grammars::Source>& pieces);

  /// The main system first.
  std::deque<System> systems;
  /// As it is before anything runs.
  std::vector<double> memory;
  /// Whether a module asks where the turtle is.
  bool has_queries = false;
};

}  // namespace lsystem::cpfg
