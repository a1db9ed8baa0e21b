#pragma once

#include "viewer/shelf/shipped.hpp"
#include "viewer/ui/state.hpp"

namespace viewer {

/// The examples, by kind, each with a picture and a line. A click shows one.
class Gallery {
 public:
  Gallery() = default;
  Gallery(const Gallery&) = delete;
  Gallery& operator=(const Gallery&) = delete;
  ~Gallery();

  void draw(State& state);

 private:
  /// Returns whether it was clicked.
  bool draw_example(const Example& example, bool is_shown);
  /// An OpenGL texture, or 0 if there is no picture.
  unsigned thumbnail_of(const Example& example);

  std::optional<std::vector<Example>> examples_;
  std::map<std::filesystem::path, unsigned> thumbnails_;
};

}  // namespace viewer
