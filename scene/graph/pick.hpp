#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// The index of a child at each level, from a primitive down to one of its parts.
using Route = std::vector<std::size_t>;

struct Hit {
  Route path;
  Vec3 point;
  /// The section of the part's mesh.
  std::size_t section = 0;
};

/// The nearest part along the ray. With `from_behind`, what lies before its origin counts too.
std::optional<Hit> pick(const Primitive& root, const Ray& ray, bool from_behind);

/// What the path leads to, or nothing if the graph has no such place.
std::optional<Placement> follow(const Placement& root, std::span<const std::size_t> path);

/// A graph that differs from `root` in the one place that the path leads to: `change`, which is
/// given in the root's frame, is applied to it. Other occurrences of shared shapes stay.
PrimitivePtr with_part_moved(const PrimitivePtr& root, const Route& path, const Affine& change);

}  // namespace scene
