#pragma once

#include "viewer/director.hpp"
#include "viewer/intake.hpp"
#include "viewer/render/renderer.hpp"

/// What the viewer makes of a snapshot, with a window or without.
namespace viewer {

/// The camera that the settings ask for, which by default frames the scene.
Camera first_camera(const Settings& settings, const Snapshot& snapshot, double aspect);

/// The style, with the stream's background unless the user has chosen one.
Style style_for(Style style, const Snapshot& snapshot);

/// Draws a finished picture and writes it. Needs a current OpenGL context.
void save_picture(const Shot& shot, const std::filesystem::path& path);

/// Writes the export and prints the statistics that the settings ask for.
void write_results(const Settings& settings, const Snapshot& snapshot, const Director::Frame& frame,
                   const Camera& camera, const Style& own, Size size);

}  // namespace viewer
