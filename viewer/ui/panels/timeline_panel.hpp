#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The strip below the picture that plays behaviours and recordings, and the step's word.
void draw_timeline(State& state);

}  // namespace viewer
