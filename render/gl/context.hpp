#pragma once

#include <string_view>

namespace render {

/// What to do about a missing or old OpenGL, for the end of a message.
inline constexpr std::string_view opengl_advice =
    "The viewer needs OpenGL 3.3. Mesa's software renderer will do: install libgl1-mesa-dri and "
    "libegl-mesa0, and set LIBGL_ALWAYS_SOFTWARE=1. Without any OpenGL, --headless with --out or "
    "--stats still works.";

/// An OpenGL 3.3 context that needs no display, current on this thread while it lives.
class HeadlessContext {
 public:
  /// Throws std::runtime_error.
  HeadlessContext();
  HeadlessContext(const HeadlessContext&) = delete;
  HeadlessContext& operator=(const HeadlessContext&) = delete;
  ~HeadlessContext();

 private:
  void* display_ = nullptr;
};

}  // namespace render
