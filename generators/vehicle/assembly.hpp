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

/// Runs the rules, with one value for each attribute. Fails at a call that recurses without end.
std::vector<Fitting> assemble(const Program& program, std::vector<double> values,
                              kit::Random random);

}  // namespace vehicle
