#pragma once

#include "viewer/look.hpp"
#include "viewer/player.hpp"
#include "viewer/settings.hpp"
#include "viewer/ui/painter.hpp"

namespace viewer {

/// The window's picture of the scene: all that the interface knows of rendering.
class Picture {
 public:
  /// What is to be seen, and how.
  struct Sight {
    const Snapshot& snapshot;
    const Player::Frame& frame;
    render::Camera camera;
    /// As the user has set it.
    render::Style style;
    render::Size size;
  };

  /// `wake` is called from another thread when update() has something to do.
  Picture(const Settings& settings, std::function<void()> wake)
      : settings_(settings), painter_(std::move(wake)) {}

  /// Moves the picture towards the sight. Returns whether there is a new one to present.
  bool update(const Sight& sight);
  /// Seconds until update() has something to do that `wake` will not announce.
  std::optional<double> next_deadline() const { return painter_.next_deadline(); }
  /// False while a newer scene could not be shown any sooner.
  bool wants_news() const { return painter_.wants_news(); }
  /// Whether the next one is so near that the panels should wait, and leave it the processor.
  bool is_awaited() const { return !painter_.wants_news() && !painter_.has_new_picture(); }
  bool is_finished() const { return painter_.is_finished(); }
  /// As the user and the scene have chosen it, and the paths that each pixel has so far.
  const render::TraceChoices& tracing() const { return tracing_; }
  int samples() const { return painter_.samples(); }
  /// Copies it to a place in the window, in pixels from the bottom left.
  void present(int left, int bottom) { painter_.present(seen_.size, left, bottom); }

  /// Stops the work under way, so that something else can have the processor.
  void interrupt() { painter_.interrupt(); }
  render::Shot shot_of(const Sight& sight);
  /// Writes a finished picture of a sight.
  void save(const Sight& sight, const std::filesystem::path& path);

 private:
  /// What decides whether two sights look the same.
  struct Seen {
    std::vector<scene::PrimitivePtr> streams;
    oni::View view;
    render::Camera camera;
    render::Style style;
    render::Size size;

    bool operator==(const Seen&) const = default;
  };

  const Settings& settings_;
  SceneLook look_;
  render::TraceChoices tracing_;
  Seen seen_;
  Painter painter_;
};

}  // namespace viewer
