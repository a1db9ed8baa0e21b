#pragma once

#include "viewer/photographer.hpp"
#include "viewer/player.hpp"
#include "viewer/streams/receiver.hpp"

/// What the viewer makes of a snapshot, with a window or without.
namespace viewer {

/// The camera that the settings ask for, which by default frames the scene.
render::Camera first_camera(const Settings& settings, const Snapshot& snapshot, double aspect);

/// Writes the export and prints the statistics that the settings ask for.
void write_results(const Settings& settings, const Snapshot& snapshot, const Player::Frame& frame,
                   const render::Camera& camera, const render::Style& own, render::Size size);

/// Receives the streams, and writes the results. Returns the exit status.
int run_headless(const Settings& settings);

}  // namespace viewer
