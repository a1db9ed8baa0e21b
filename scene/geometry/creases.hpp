#pragma once

#include <map>

#include "scene/geometry/mesh.hpp"

namespace scene {

using Crease = std::array<Vec3f, 2>;

/// The edges at which faces meet at more than that angle, in radians, and those of open borders.
/// Corners at the same place count as one.
inline std::vector<Crease> creases_of(const Mesh& mesh, double angle) {
  struct Faces {
    Vec3 normal;
    bool sharp = false;
    bool shared = false;
  };
  std::map<std::array<float, 6>, Faces> edges;
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3 area = mesh.area_of(triangle);
    for (std::size_t i = 0; i < 3 && !area.isZero(0); ++i) {
      const Vec3f& a = mesh.positions[triangle[i]];
      const Vec3f& b = mesh.positions[triangle[(i + 1) % 3]];
      const std::array forth{a.x(), a.y(), a.z(), b.x(), b.y(), b.z()};
      const std::array back{b.x(), b.y(), b.z(), a.x(), a.y(), a.z()};
      const auto [entry, is_new] =
          edges.try_emplace(std::min(forth, back), Faces{area.normalized()});
      Faces& faces = entry->second;
      faces.shared = !is_new;
      faces.sharp = faces.sharp || faces.normal.dot(area.normalized()) < std::cos(angle);
    }
  }
  std::vector<Crease> creases;
  for (const auto& [ends, faces] : edges) {
    if (faces.sharp || !faces.shared) creases.push_back({Vec3f(ends.data()), Vec3f(&ends[3])});
  }
  return creases;
}

}  // namespace scene
