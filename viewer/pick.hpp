#pragma once

#include "scene/primitive.hpp"
#include "viewer/camera.hpp"

namespace viewer {

/// The index of a child at each level, from a primitive down to one of its parts.
using Path = std::vector<std::size_t>;

struct Hit {
  Path path;
  Vec3 point;
  /// The section of the part's mesh.
  std::size_t section = 0;
};

/// The nearest part along the ray. With `from_behind`, what lies before its origin counts too.
std::optional<Hit> pick(const scene::Primitive& root, const Ray& ray, bool from_behind);

/// What the path leads to, or nothing if the graph has no such place.
std::optional<scene::Placement> follow(const scene::Placement& root,
                                       std::span<const std::size_t> path);

/// A graph that differs from `root` in the one place that the path leads to: `change`, which is
/// given in the root's frame, is applied to it. Other occurrences of shared shapes stay.
scene::PrimitivePtr with_part_moved(const scene::PrimitivePtr& root, const Path& path,
                                    const Affine& change);

}  // namespace viewer
