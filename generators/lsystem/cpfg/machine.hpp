#pragma once

#include <map>

#include "generators/lsystem/cpfg/curves.hpp"

namespace lsystem::cpfg {

/// cpfg's random numbers: POSIX's erand48, whose sequence is the same everywhere.
class Chance {
 public:
  Chance() : Chance(0) {}
  explicit Chance(double seed);
  double uniform();
  double normal();
  double beta(double a, double b);

 private:
  double gamma(double shape);

  std::array<unsigned short, 3> state_;
};

/// All that a model's code can read and change.
struct Machine {
  std::vector<double> memory;
  Chance chance;
  /// Added to every seed that the model gives: --seed, less 1.
  double seed_shift = 0;
  /// The rounds that all loops together may still make.
  double rounds_left = 1e6;
  /// The derivation length.
  double steps = 0;
  /// Whether the model has called `stop`.
  bool stopped = false;
  const std::vector<Function>* functions = nullptr;
  const std::vector<Spline>* curves = nullptr;
};

struct Builtin {
  /// Or -1 for any number.
  int arguments;
  double (*compute)(const double* arguments, Machine& machine, const grammars::Location& call);
};

const std::map<std::string_view, Builtin>& builtins();

}  // namespace lsystem::cpfg
