#pragma once

#include "scene/solid/surface.hpp"

namespace scene::solid {

/// The exact surface of a union of boxes whose edges follow the axes. Nothing if a part is no such
/// box, if one is flat, or if the surface would have too many faces. A box that is thinner than
/// `thickness` is widened. `longest` is the longest side of the scene. `expect` gets the number of
/// triangles before they are made.
std::optional<Surface> join_boxes(const Placement& root, double longest, double thickness,
                                  const std::function<void(double)>& expect,
                                  const Progress& progress);

}  // namespace scene::solid
