#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The controls for the parameters that the feed's generators have announced.
void draw_parameters(State& state, Feed& feed);

}  // namespace viewer
