#pragma once

#include "render/style.hpp"

namespace viewer {

/// The editor's section for the light and the fog.
void draw_light_panel(render::Style& style);

}  // namespace viewer
