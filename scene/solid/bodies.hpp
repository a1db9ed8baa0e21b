#pragma once

#include "scene/formats/welded.hpp"

namespace scene::solid {

/// A connected part of a mesh, in the mesh's frame.
struct Body {
  std::vector<Vec3> points;
  std::vector<Triangle> triangles;
  /// For each triangle, its number in the mesh, in rising order.
  std::vector<std::uint32_t> sources;
  /// The edges that only one triangle has: that triangle, and the corner where they start.
  std::vector<std::pair<std::uint32_t, int>> rim;
  Box box;
  double area = 0;
  /// If it is open and never folds over as seen along y, the area that it covers; else 0.
  double plan_area = 0;
};

class Bodies {
 public:
  /// Valid until the next call.
  const std::vector<Body>& operator()(const Mesh& mesh);

 private:
  Welder welder_{Welder::Apart::nothing};
  std::unordered_map<const Mesh*, std::vector<Body>> known_;
  std::size_t held_ = 0;
};

}  // namespace scene::solid
