#pragma once

#include <string>
#include <string_view>

namespace render {

/// What to do about a missing or old OpenGL, for the end of a message.
inline constexpr std::string_view opengl_advice =
    "The window and --every-part need OpenGL 3.3. Mesa's software renderer will do: install "
    "libgl1-mesa-dri and libegl-mesa0, and set LIBGL_ALWAYS_SOFTWARE=1. Without any OpenGL, "
    "--headless still makes pictures, films and exports.";

/// Who carries out the calls of a context.
struct Device {
  std::string name;

  /// That of the context which is current on this thread.
  static Device current();
  /// Whether it draws on the processor's own cores.
  bool is_software() const;
  std::string describe() const { return name + (is_software() ? ", software" : ", hardware"); }
};

/// An OpenGL 3.3 context that needs no display, on a graphics card if there is one. It is current
/// on the thread that makes it, while it lives.
class HeadlessContext {
 public:
  /// Throws std::runtime_error.
  HeadlessContext();
  HeadlessContext(const HeadlessContext&) = delete;
  HeadlessContext& operator=(const HeadlessContext&) = delete;
  ~HeadlessContext() { close(); }

 private:
  bool open(void* display);
  void close();

  void* display_ = nullptr;
};

}  // namespace render
