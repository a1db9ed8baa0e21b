#pragma once

#include <memory>
#include <span>
#include <vector>

#include "scene/geometry/colour.hpp"

namespace scene {

// Defined in scene/graph/material.hpp. A mesh only holds them.
struct Material;
using MaterialPtr = std::shared_ptr<const Material>;
const MaterialPtr& default_material();

/// The built-in shapes, which some formats and the renderer treat as more than triangles.
enum class Solid { none, cube, sphere, cylinder, cone };

using Triangle = std::array<std::uint32_t, 3>;

/// The triangles of one part.
struct Mesh {
  /// A run of triangles with one material.
  struct Section {
    std::size_t first = 0;
    std::size_t count = 0;
    MaterialPtr material;
  };

  std::vector<Vec3f> positions;
  std::vector<Triangle> triangles;
  /// Each of these three is empty or has one entry a position. Without normals, faces are flat.
  std::vector<Vec3f> normals;
  std::vector<Eigen::Vector2f> texture_coordinates;
  std::vector<Rgba> colours;
  std::vector<Section> sections;
  Solid solid = Solid::none;

  std::span<const Triangle> triangles_of(const Section& section) const {
    return std::span(triangles).subspan(section.first, section.count);
  }
  /// The normal, with the triangle's area as its length.
  Vec3 area_of(const Triangle& triangle) const {
    const auto corner = [&](int i) { return positions[triangle[i]].cast<double>(); };
    return (corner(1) - corner(0)).cross(corner(2) - corner(0)) / 2;
  }
};

}  // namespace scene
