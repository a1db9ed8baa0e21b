#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// Each stream with its state, its faults and its parameters.
void draw_streams(State& state);

}  // namespace viewer
