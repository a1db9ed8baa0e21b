#pragma once

#include "viewer/settings.hpp"
#include "viewer/streams/incoming.hpp"

namespace viewer {

/// Renders the timeline at a fixed step, for --frames and --video.
void write_film(const Settings& settings, const Snapshot& snapshot, const render::Camera& camera,
                const render::Style& style);

/// Makes a video of the numbered pictures in a folder of our own.
void encode(const std::filesystem::path& folder, double fps, const std::filesystem::path& video);

}  // namespace viewer
