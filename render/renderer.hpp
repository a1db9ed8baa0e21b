#pragma once

#include <stop_token>

#include "render/camera.hpp"
#include "render/style.hpp"

namespace render {

/// A picture to be made.
struct Shot {
  scene::PrimitivePtr root;
  Camera camera;
  Style style;
  Size size;
  /// Takes no short cuts: slow, and the reference for the usual way.
  bool every_part = false;
  /// Pictures that are to be blended need different ones, or their noise would not cancel.
  std::uint32_t seed = 0;

  bool operator==(const Shot&) const = default;
};

struct Picture {
  /// A preview may have fewer pixels than the shot asks for.
  scene::Image image;
  /// Whether the renderer has no better one to give for this shot.
  bool finished = false;
  /// Whether so many parts overlap that some were drawn as boxes or left out.
  bool incomplete = false;
};

/// A snapshot and a view in, ever better pictures out. It knows no window. Its calls may come
/// from any one thread at a time, and throw what its own threads ran into.
class Renderer {
 public:
  virtual ~Renderer() = default;

  /// A true picture, as sharp as a fraction of a second allows. Previews of shots that follow each
  /// other closely build on each other. The memory of `picture` is used again.
  virtual void preview(const Shot& shot, Picture& picture) = 0;
  /// The best picture, which depends on the shot alone. Returns false if it was stopped.
  virtual bool finish(const Shot& shot, Picture& picture, const std::stop_token& stop) = 0;
};

}  // namespace render
