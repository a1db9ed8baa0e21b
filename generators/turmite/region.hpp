#pragma once

#include "generators/turmite/cells.hpp"
#include "scene/graph/primitive.hpp"

namespace turmite {

/// The cells of a world or a wall.
struct Region {
  Point low = Point::Zero();
  Point size = Point::Ones();
  /// Only the ellipsoid in the box.
  bool round = false;
  /// If not empty: only these cells of the box, x running fastest.
  std::vector<bool> mask;

  bool contains(const Point& point) const;
  /// Takes the box from -0.5 to 0.5 to the region's box.
  scene::Affine world_from_unit() const;
  /// Keeps the cells whose centres lie in a part of the scene, which `unit_from_scene` takes to
  /// the box from -0.5 to 0.5. Throws std::runtime_error if a part is not closed, or it is too
  /// much.
  void carve(const scene::Primitive& scene, const scene::Affine& unit_from_scene);
};

}  // namespace turmite
