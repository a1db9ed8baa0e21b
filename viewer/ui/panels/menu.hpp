#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The bar at the top: the menus, and the scene's counts.
void draw_menu(State& state);
/// The bar at the bottom: the newest message, or the tip of the control under the pointer.
void draw_status(State& state);

}  // namespace viewer
