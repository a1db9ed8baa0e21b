#pragma once

#include "render/live/lanes.hpp"
#include "scene/graph/image.hpp"

namespace render {

/// A texture at ever smaller sizes, down to one texel. The image must outlive its use.
class Mipmap {
 public:
  explicit Mipmap(const scene::Image& image);

  /// sRGB and alpha at a place of the repeating picture, for a pixel that is `width` texels wide.
  lanes::Float4 at(float s, float t, float width) const;
  const scene::Image& largest() const { return *levels_[0]; }

 private:
  std::vector<std::unique_ptr<scene::Image>> smaller_;
  std::vector<const scene::Image*> levels_;
};

}  // namespace render
