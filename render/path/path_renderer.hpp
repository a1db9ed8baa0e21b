#pragma once

#include <functional>

#include "render/renderer.hpp"

namespace render {

/// Of a picture, from the top, as [first, end).
struct Rows {
  int first = 0;
  int end = 1 << 30;
  bool operator==(const Rows&) const = default;
};

/// Traces paths of light through the shape graph itself, as Style::tracing says. Work on a shot is
/// never lost: the next call with the same shot goes on from it. The picture is the same for any
/// number of cores.
class PathRenderer final : public Renderer {
 public:
  PathRenderer();
  ~PathRenderer() override;

  void preview(const Shot& shot, Picture& picture) override { refine(shot, picture, {}); }
  /// If it is stopped, the picture is what it had by then.
  bool finish(const Shot& shot, Picture& picture, const std::stop_token& stop) override;
  /// Adds a few paths to every pixel. Returns false, without a picture, if it was stopped.
  bool refine(const Shot& shot, Picture& picture, const std::stop_token& stop);
  /// How many every pixel has.
  int samples() const;

  /// Called often, on the caller's thread, with the share of the picture that is done. If it
  /// returns false, the picture ends as if it was stopped, once every pixel has a path.
  std::function<bool(double)> progress;
  /// Only these are traced, and come out exactly as they would in the whole picture.
  Rows rows;

 private:
  class Job;
  std::unique_ptr<Job> job_;
};

}  // namespace render
