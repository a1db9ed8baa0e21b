#include "render/live/mipmap.hpp"

namespace render {
namespace {

lanes::Float4 texel_of(const scene::Image& image, int x, int y) {
  const scene::Rgba& texel = image.pixels[std::size_t(y) * image.width + x];
  return __builtin_convertvector(lanes::Int4{texel[0], texel[1], texel[2], texel[3]},
                                 lanes::Float4);
}

scene::Image half_of(const scene::Image& image) {
  scene::Image half{(image.width + 1) / 2, (image.height + 1) / 2};
  half.pixels.reserve(std::size_t(half.width) * half.height);
  for (int y = 0; y < image.height; y += 2) {
    for (int x = 0; x < image.width; x += 2) {
      // The colour of a clear texel does not count.
      lanes::Float4 sum{};
      float weight = 0;
      for (int i = 0; i < 4; ++i) {
        const lanes::Float4 texel = texel_of(image, std::min(x + i % 2, image.width - 1),
                                             std::min(y + i / 2, image.height - 1));
        sum += texel * (texel[3] + 1e-3F);
        weight += texel[3] + 1e-3F;
      }
      sum = sum / weight + 0.5F;
      half.pixels.push_back({std::uint8_t(sum[0]), std::uint8_t(sum[1]), std::uint8_t(sum[2]),
                             std::uint8_t(std::lround(weight / 4))});
    }
  }
  return half;
}

}  // namespace

Mipmap::Mipmap(const scene::Image& image) : levels_{&image} {
  while (levels_.back()->pixels.size() > 1) {
    smaller_.push_back(std::make_unique<scene::Image>(half_of(*levels_.back())));
    levels_.push_back(smaller_.back().get());
  }
}

lanes::Float4 Mipmap::at(float s, float t, float width) const {
  std::size_t level = 0;
  for (; width >= 2 && level + 1 < levels_.size(); ++level) width /= 2;
  const scene::Image& image = *levels_[level];
  const auto repeated = [](float a) {
    const float rest = std::abs(a) < 1e6F ? a - float(int(a)) : 0;
    return rest < 0 ? rest + 1 : rest;
  };
  const float x = repeated(s) * float(image.width);
  const float y = repeated(-t) * float(image.height);
  // A tiny image is a pattern of squares, and would be smeared by interpolation.
  if (width >= 1 || std::max(largest().width, largest().height) <= 16) {
    return texel_of(image, std::min(int(x), image.width - 1), std::min(int(y), image.height - 1)) /
           255;
  }
  const auto neighbours = [](float at, int size) {
    const float shifted = at + 0.5F;
    const int after = int(shifted);
    return std::tuple(after == 0 ? size - 1 : after - 1, after == size ? 0 : after,
                      shifted - float(after));
  };
  const auto [x0, x1, right] = neighbours(x, image.width);
  const auto [y0, y1, lower] = neighbours(y, image.height);
  return ((texel_of(image, x0, y0) * (1 - right) + texel_of(image, x1, y0) * right) * (1 - lower) +
          (texel_of(image, x0, y1) * (1 - right) + texel_of(image, x1, y1) * right) * lower) /
         255;
}

}  // namespace render
