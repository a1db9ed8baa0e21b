#pragma once

#include <memory>

#include "render/camera.hpp"

namespace render {

namespace gl {
struct Target;
}

/// Shows a picture in the window whose OpenGL context is current.
class Presenter {
 public:
  Presenter();
  ~Presenter();

  void upload(const scene::Image& image);
  /// Stretches the last one over a rectangle, given in pixels from the bottom left.
  void present(Size size, int left, int bottom) const;

 private:
  std::unique_ptr<gl::Target> picture_;
};

}  // namespace render
