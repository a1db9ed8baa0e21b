#pragma once

#include "viewer/settings.hpp"
#include "viewer/streams/incoming.hpp"

namespace viewer {

/// Renders the timeline at a fixed step, for --frames and --video. Needs a current OpenGL context.
void write_film(const Settings& settings, const Snapshot& snapshot, const render::Camera& camera,
                const render::Style& style);

}  // namespace viewer
