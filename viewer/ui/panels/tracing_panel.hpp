#pragma once

#include "render/tracing.hpp"

namespace viewer {

/// The controls of the path tracer. `now` is what holds, with the scene's wishes.
void draw_tracing_panel(render::TraceChoices& choices, const render::TraceChoices& now);

}  // namespace viewer
