#pragma once

#include "scene/solid/surface.hpp"

namespace scene::solid {

/// The surface of any scene, to within a cell. Rods and sheets are made at least `thickness` thick,
/// and terrain is closed from below. All lengths are in cells, and `box` encloses the scene.
/// Refuses too much work before it starts.
Surface join_in_cells(const Placement& root, const Box& box, double thickness,
                      const Progress& progress);

}  // namespace scene::solid
