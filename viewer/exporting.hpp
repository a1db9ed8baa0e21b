#pragma once

#include "scene/formats/export.hpp"
#include "viewer/player.hpp"

namespace viewer {

/// Gives the export of a frame the user's own camera, before any behaviour directs it.
void add_camera(scene::ExportJob& job, const render::Camera& camera, double aspect);

/// Gives it the behaviours, if there are any and the frame shows no earlier step of a recording.
void add_motion(scene::ExportJob& job, Snapshot snapshot, const Player::Frame& frame);

}  // namespace viewer
