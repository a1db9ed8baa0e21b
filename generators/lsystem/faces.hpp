#pragma once

#include <unordered_map>

#include "generators/kit/shapes.hpp"

namespace lsystem {

/// The polygons that a turtle traces. They nest, and those of one shape share a mesh.
class Faces {
 public:
  explicit Faces(kit::Shapes& shapes) : shapes_(shapes) {}

  /// `frame` is the turtle's, and has no scale.
  void open(const scene::Affine& frame) { open_.push_back({frame}); }
  bool is_open() const { return !open_.empty(); }
  bool has_corners() const { return is_open() && !open_.back().corners.empty(); }
  /// Does nothing unless a polygon is open. Throws std::runtime_error if it has too many corners.
  void add_corner(const scene::Vec3& position);
  /// The innermost polygon, whose shape is nothing if it has fewer than three corners.
  kit::Placed close();
  void forget_open() { open_.clear(); }

 private:
  struct Polygon {
    scene::Affine frame;
    std::vector<scene::Vec3> corners;
  };

  kit::Shapes& shapes_;
  std::vector<Polygon> open_;
  std::unordered_map<std::string, kit::ShapeId> meshes_;
};

}  // namespace lsystem
