#pragma once

#include "render/live/tile.hpp"

namespace render {

/// Draws the built-in shape that fits the footprint's box, by casting a ray through each sample,
/// so that it is smooth at any size. `coverage` is the share of the samples that is drawn, on a
/// cube's faces across each axis. Returns false if the box is too flat for that, or the eye is
/// within the shape.
bool draw_solid(Tile& tile, const Footprint& f, scene::Solid solid, const Coating& coating,
                const lanes::Float4& coverage);

}  // namespace render
