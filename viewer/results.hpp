#pragma once

#include "render/gl/renderer.hpp"
#include "viewer/player.hpp"
#include "viewer/streams/receiver.hpp"

/// What the viewer makes of a snapshot, with a window or without.
namespace viewer {

/// The camera that the settings ask for, which by default frames the scene.
render::Camera first_camera(const Settings& settings, const Snapshot& snapshot, double aspect);

/// The style, with the stream's background unless the user has chosen one.
render::Style style_for(render::Style style, const Snapshot& snapshot);

/// Draws a finished picture and writes it. Needs a current OpenGL context.
void save_picture(const render::Shot& shot, const std::filesystem::path& path);

/// Writes the export and prints the statistics that the settings ask for.
void write_results(const Settings& settings, const Snapshot& snapshot, const Player::Frame& frame,
                   const render::Camera& camera, const render::Style& own, render::Size size);

}  // namespace viewer
