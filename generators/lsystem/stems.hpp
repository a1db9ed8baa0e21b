#pragma once

#include "generators/kit/shapes.hpp"

/// Lindenmayer systems, drawn by a turtle.
namespace lsystem {

/// The parts for drawn steps: rods with round ends, so that a bend shows no gap. Rods of similar
/// proportions share one mesh.
class Stems {
 public:
  /// A rod's far end is `narrowing` times as wide as its near one.
  Stems(kit::Shapes& shapes, double narrowing) : shapes_(shapes), narrowing_(narrowing) {}

  /// From the frame's origin along its +y.
  kit::Placed rod(const scene::Affine& frame, double length, double width,
                  const scene::Colour& colour);
  /// After this, rod() changes nothing, and threads may call it at once.
  void make_all();
  bool is_rod(kit::ShapeId shape) const { return shape < is_rod_.size() && is_rod_[shape]; }

 private:
  /// A grade is a factor of √2 in the ratio of radius to length.
  static constexpr int last_grade = 40;

  kit::ShapeId make(int grade);

  kit::Shapes& shapes_;
  double narrowing_;
  std::array<kit::ShapeId, 2 * last_grade + 1> meshes_{};
  std::vector<bool> is_rod_;
};

/// A leaf of length 1 along +y, folded a little along its rib.
scene::Mesh leaf_mesh();

}  // namespace lsystem
