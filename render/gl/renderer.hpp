#pragma once

#include "render/live/cut.hpp"
#include "render/style.hpp"

namespace render {

/// A picture to be made.
struct Shot {
  scene::PrimitivePtr root;
  Camera camera;
  Style style;
  Size size;
  /// Samples for each pixel, along one side.
  double sampling = 1;
  Detail detail;
  /// Whether there is time for ambient occlusion, and for a new ground shadow.
  bool finished = false;
};

/// What the processor contributes to a picture. Making it needs no OpenGL, so any thread can.
struct Prepared {
  Shot shot;
  Cut scene;
  /// The scene from below, for its shadow; its root is null if none is needed.
  Cut underside;
  double ground_height = 0;

  /// Returns false if it was cancelled.
  bool make(const Shot& wanted, const std::atomic<bool>* cancelled = nullptr);
};

/// A shot with all the detail and all the effects that the style allows.
Shot finished_shot(scene::PrimitivePtr root, const Camera& camera, const Style& style, Size size);

/// The one way to a picture, with a window or without. Needs a current OpenGL 3.3 context.
class Renderer {
 public:
  Renderer();
  ~Renderer();

  /// Returns when the picture is done.
  void draw(const Prepared& prepared);
  /// The last picture.
  scene::Image read() const;
  /// Copies the last picture to the window.
  void present(Size window, int left, int bottom) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace render
