#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The controls for the parameters that the stream's generators have announced.
void draw_parameters(State& state, IncomingStream& incoming);

}  // namespace viewer
