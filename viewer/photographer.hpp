#pragma once

#include <csignal>

#include "render/path/path_renderer.hpp"
#include "viewer/settings.hpp"

namespace viewer {

/// Draws finished pictures, without a window, by the renderer that each shot asks for. Once it has
/// traced one for a headless run, Ctrl-C only cuts its work short. A second ends the program.
class Photographer {
 public:
  /// The settings must outlive this.
  explicit Photographer(const Settings& settings) : settings_(settings) {}
  Photographer(const Photographer&) = delete;
  Photographer& operator=(const Photographer&) = delete;
  ~Photographer();

  /// Warns, once, if parts had to be left out. `progress` gets the fraction of a traced picture
  /// that is done, and may throw. Only the `rows` are sure to be right.
  scene::Image take(const render::Shot& shot, const std::function<void(double)>& progress = {},
                    render::Rows rows = {});
  bool is_interrupted() const;

 private:
  const Settings& settings_;
  std::unique_ptr<render::Renderer> live_;
  std::unique_ptr<render::PathRenderer> tracer_;
  /// What Ctrl-C did before.
  std::optional<struct sigaction> old_action_;
  bool warned_ = false;
};

}  // namespace viewer
