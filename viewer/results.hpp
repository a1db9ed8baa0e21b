#pragma once

#include "render/renderer.hpp"
#include "viewer/player.hpp"
#include "viewer/streams/receiver.hpp"

/// What the viewer makes of a snapshot, with a window or without.
namespace viewer {

/// The camera that the settings ask for, which by default frames the scene.
render::Camera first_camera(const Settings& settings, const Snapshot& snapshot, double aspect);

/// Draws finished pictures, without a window.
class Photographer {
 public:
  Photographer();

  /// Warns, once, if parts had to be left out.
  scene::Image take(const render::Shot& shot);

 private:
  std::unique_ptr<render::Renderer> renderer_;
  bool warned_ = false;
};

/// Writes the export and prints the statistics that the settings ask for.
void write_results(const Settings& settings, const Snapshot& snapshot, const Player::Frame& frame,
                   const render::Camera& camera, const render::Style& own, render::Size size);

}  // namespace viewer
