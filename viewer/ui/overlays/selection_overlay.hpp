#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The outline of the picked part. While parts are being moved, also a handle on each face
/// that stretches it.
void draw_selection(State& state);

}  // namespace viewer
