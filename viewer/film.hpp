#pragma once

#include "viewer/feed.hpp"
#include "viewer/settings.hpp"

namespace viewer {

/// Renders the timeline at a fixed step, for --frames and --video. Needs a current OpenGL context.
void write_film(const Settings& settings, const Snapshot& snapshot, const Camera& camera,
                const Style& style);

}  // namespace viewer
