#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// At least the greatest `axis · point` of the primitive, and within `tolerance` of it if the
/// search may look at enough children.
double reach(const Primitive& root, const Vec3& axis, double tolerance, std::size_t budget);

/// A box that encloses the primitive, and exceeds it by at most `tolerance` times its diagonal.
/// A best-first search opens only the branches that may reach furthest. It looks at about
/// `budget` children for each face; if that is too few, the box is larger but still encloses.
Box tight_box(const Primitive& primitive, double tolerance = 1e-5, std::size_t budget = 30'000'000);

/// The unit vector from a scene towards a camera that shows it well: what the stream asks for,
/// else from the front if the scene is flat, else from above and to the right.
Vec3 towards_eye(const Box& box, const oni::View& view);

}  // namespace scene
