#pragma once

#include "generators/kit/random.hpp"
#include "generators/vehicle/program.hpp"

namespace vehicle {

/// A model where the rules have put it.
struct Fitting {
  const Model* model;
  Affine transform;
  /// One for each of its keys.
  std::vector<double> weights;
  const scene::Image* texture = nullptr;
};

struct Assembly {
  std::vector<Fitting> fittings;
  /// Takes the unit cube to each container that states its size.
  std::vector<Affine> containers;
};

/// Works out the formulas. An attribute that only follows one keeps its value, unless that is NaN.
std::vector<double> completed(const Program& program, std::vector<double> values,
                              kit::Random random);

/// Runs the rules, with one value for each attribute. Fails at a call that recurses without end.
Assembly assemble(const Program& program, std::vector<double> values, kit::Random random);

}  // namespace vehicle
