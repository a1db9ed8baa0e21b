#pragma once

#include <chrono>
#include <future>

#include "render/gl/renderer.hpp"

namespace viewer {

using Clock = std::chrono::steady_clock;

/// Keeps the window's picture up to date without ever making the interface wait for a cut.
/// While things change it draws as coarsely as holds the frame rate; at rest it finishes.
class Painter {
 public:
  /// `wake` is called from another thread when a cut is ready.
  explicit Painter(std::function<void()> wake) : wake_(std::move(wake)) {}
  ~Painter() { interrupt(); }

  /// The picture on screen is out of date.
  void invalidate();
  /// Also stops the cut under way, so that materials can be edited.
  void interrupt();

  /// Draws a cut that is ready, and starts the next if one is due; `finished` gives its shot.
  /// Returns whether there is a new picture.
  bool advance(const std::function<render::Shot()>& finished);
  /// Seconds until advance() has something to do that `wake` will not announce.
  std::optional<double> next_deadline() const;
  void present(render::Size size, int left = 0, int bottom = 0) {
    renderer_.present(size, left, bottom);
    new_picture_ = false;
  }
  bool has_new_picture() const { return new_picture_; }
  bool is_finished() const { return finished_; }
  /// False while a rough picture is being made: a newer scene could not be shown any sooner.
  bool wants_news() const { return !job_.valid() || !job_is_rough_ || job_done_; }

 private:
  void start(render::Shot shot, bool rough);
  void adapt(double seconds);

  std::function<void()> wake_;
  render::Renderer renderer_;
  /// One for rough pictures and one for finished ones, so that each keeps its memory.
  std::array<render::Prepared, 2> prepared_;
  std::future<bool> job_;
  std::atomic<bool> job_done_ = false;
  std::atomic<bool> cancelled_ = false;
  bool job_is_rough_ = false;
  bool new_picture_ = false;
  bool stale_ = true;
  bool finished_ = false;
  /// 0 is full detail; each step up about halves the work.
  double coarseness_ = 2;
  Clock::time_point started_;
  Clock::time_point changed_;
};

}  // namespace viewer
