#pragma once

#include <chrono>
#include <future>

#include "render/gl/presenter.hpp"
#include "render/path/path_renderer.hpp"

namespace viewer {

/// Keeps the window's picture up to date without ever making the interface wait for it. While
/// things change it shows previews; at rest it finishes, or traces paths, pass by pass.
class Painter {
 public:
  /// `wake` is called from another thread when a picture is ready. The window's OpenGL context must
  /// be current.
  explicit Painter(std::function<void()> wake);
  ~Painter() { interrupt(); }

  /// The picture on screen is out of date.
  void invalidate();
  /// Also stops the work under way.
  void interrupt();

  /// Takes a picture that is ready, and starts the next if one is due. Returns whether there is a
  /// new picture. Throws what the renderer threw, and then rests until it is invalidated.
  bool advance(const std::function<render::Shot()>& shot);
  /// Seconds until advance() has something to do that `wake` will not announce.
  std::optional<double> next_deadline() const;
  void present(render::Size size, int left, int bottom) {
    presenter_.present(size, left, bottom);
    new_picture_ = false;
  }
  bool has_new_picture() const { return new_picture_; }
  bool is_finished() const { return finished_; }
  /// Of the picture on screen; 0 unless it is traced.
  int samples() const { return samples_; }
  /// False while a preview is being made: a newer scene could not be shown any sooner.
  bool wants_news() const { return !job_.valid() || !job_is_preview_ || job_done_; }

 private:
  using Clock = std::chrono::steady_clock;

  void start(render::Shot shot, bool preview);
  double seconds_at_rest() const;

  std::function<void()> wake_;
  std::unique_ptr<render::Renderer> renderer_;
  std::unique_ptr<render::PathRenderer> tracer_;
  /// What is being traced. It is kept, since a fresh shot of the same sight would start over.
  std::optional<render::Shot> traced_;
  int samples_ = 0;
  render::Presenter presenter_;
  /// One is being made while the other is uploaded.
  render::Picture making_;
  render::Picture made_;
  std::future<bool> job_;
  std::stop_source stop_;
  std::atomic<bool> job_done_ = false;
  bool job_is_preview_ = false;
  bool new_picture_ = false;
  bool finished_ = false;
  /// Previews begun since the last change.
  int previews_ = 0;
  Clock::time_point changed_;
};

}  // namespace viewer
