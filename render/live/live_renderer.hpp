#pragma once

#include "render/renderer.hpp"

namespace render {

class Accelerator;

struct LiveOptions {
  /// Draws shots that ask for every part, which fail without one.
  std::shared_ptr<Accelerator> accelerator;
  /// Whether previews use it too, where that measures as quicker.
  bool accelerate_previews = false;
  /// With 0, all cores.
  int threads = 0;
  /// Fixes the pixels between the samples of a preview, which otherwise follow the time that it
  /// takes. Every preview then uses the accelerator, if previews may.
  std::optional<double> step;
  /// Multiplies the work after which overlapping parts are drawn as boxes.
  double patience = 1;
};

/// The renderer of the window. It cuts the shape graph to the screen and lights it on the
/// processor's cores, and needs no OpenGL.
std::unique_ptr<Renderer> make_live_renderer(LiveOptions options = {});

}  // namespace render
