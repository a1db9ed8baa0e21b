#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// A magic lens (Bier and others, 1993) as a region of space: `inside` within the box, and
/// `outside` beyond it. Meshes are cut at its faces, but for parts that are small beside it, which
/// go by their centres. Shapes that lie wholly on one side stay shared.
PrimitivePtr through_lens(const PrimitivePtr& outside, const PrimitivePtr& inside, const Box& lens);

/// Rods along its twelve edges.
PrimitivePtr rim_of_lens(const Box& lens);

}  // namespace scene
