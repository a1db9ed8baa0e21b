#pragma once

#include "scene/geometry/mesh.hpp"

namespace scene {

inline constexpr std::size_t max_polygon_corners = 20000;

/// A polygon's corners in its own plane, where they run counter-clockwise.
std::vector<Eigen::Vector2d> flatten(const std::vector<Vec3>& corners);

/// The n - 2 triangles of a counter-clockwise polygon, by clipping ears (Meisters, 1975).
/// A polygon that crosses itself gets as many, though they may overlap.
std::vector<Triangle> triangulate(const std::vector<Eigen::Vector2d>& corners);

}  // namespace scene
