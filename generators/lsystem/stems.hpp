#pragma once

#include <map>
#include <set>

#include "generators/kit/shapes.hpp"

/// Lindenmayer systems, drawn by a turtle.
namespace lsystem {

/// The parts for drawn steps: rods with round ends, so that a bend shows no gap. Rods of similar
/// proportions share one mesh.
class Stems {
 public:
  /// A rod's far end is `narrowing` times as wide as its near one.
  Stems(kit::Shapes& shapes, double narrowing) : shapes_(shapes), narrowing_(narrowing) {}

  /// From the origin along +y.
  kit::Placed rod(double length, double width, const scene::Colour& colour);
  bool is_rod(kit::ShapeId shape) const { return rods_.contains(shape); }

 private:
  kit::Shapes& shapes_;
  double narrowing_;
  std::map<int, kit::ShapeId> meshes_;
  std::set<kit::ShapeId> rods_;
};

/// A leaf of length 1 along +y, folded a little along its rib.
scene::Mesh leaf_mesh();

}  // namespace lsystem
