#include "render/path/sensor.hpp"

#include <fmt/core.h>

#include "base/memory.hpp"
#include "render/path/spot.hpp"
#include "scene/geometry/srgb.hpp"

namespace render::path {
namespace {

/// With what the denoiser needs.
constexpr double bytes_a_pixel = 140;

Float4 toned(const Float4& light, Tone tone) {
  return min(tone == Tone::filmic ? filmic(light) : light, white);
}

std::uint8_t srgb_byte(float linear) {
  constexpr int steps = 4095;
  // By the root of the light, in which the curve is nearly straight.
  static const auto table = [] {
    std::array<std::uint8_t, steps + 1> bytes{};
    for (int i = 0; i <= steps; ++i) {
      const float root = float(i) / steps;
      bytes[i] = std::uint8_t(std::lround(255 * scene::srgb_from_linear(root * root)));
    }
    return bytes;
  }();
  return table[std::lrint(std::sqrt(linear > 0 ? std::min(linear, 1.F) : 0) * steps)];
}

}  // namespace

void Sensor::clear(Size wanted) {
  const std::size_t pixels = std::size_t(wanted.width) * wanted.height;
  if (const double bytes = double(pixels) * bytes_a_pixel; bytes > 0.8 * base::memory_limit()) {
    throw std::runtime_error(
        fmt::format("path tracing {} by {} pixels needs {:.1f} GB, and there are {:.1f}; make the "
                    "picture smaller",
                    wanted.width, wanted.height, bytes / 1e9, base::memory_limit() / 1e9));
  }
  sums.assign(pixels, {});
  counts.assign(pixels, 0);
  size = wanted;
}

std::optional<Float4> backdrop_of(const Style& style, const Sky& sky, int row, int rows) {
  if (style.background) return linear_of(scene::to_colour(*style.background));
  if (!sky.is_backdrop) return std::nullopt;
  const Float4 top = lanes_of(sky.zenith);
  return top + (lanes_of(sky.horizon) - top) * ((float(row) + 0.5F) / float(rows));
}

void develop(const Sensor& sensor, const Style& style, base::Workers& workers,
             scene::Image& image) {
  const Lighting lighting = style.choices.lighting();
  const float gain = std::exp2(lighting.exposure);
  const std::vector<Float4> smooth =
      style.tracing.denoise.value_or(true) ? denoised(sensor, workers) : std::vector<Float4>();
  image.width = sensor.size.width;
  image.height = sensor.size.height;
  image.pixels.resize(sensor.sums.size());
  workers.for_each(image.height, [&](int y, int) {
    const Float4 behind = backdrop_of(style, lighting.sky, y, image.height).value_or(Float4{});
    for (int x = 0; x < image.width; ++x) {
      const std::size_t pixel = std::size_t(y) * image.width + x;
      const Sample mean = sensor.mean(pixel);
      const Float4 light = smooth.empty() ? mean.light : smooth[pixel];
      const float cover = mean.albedo[3];
      float alpha = std::min(1.F, cover + light[3]);
      Float4 colour = cover > 0 ? toned(light * (gain / cover), lighting.tone) * cover : Float4{};
      if (!style.transparent) {
        colour += behind * (1 - std::exchange(alpha, 1));
      } else if (alpha > 0) {
        colour /= alpha;
        // Other programs blend in sRGB, where a shadow needs less alpha to be as dark.
        if (cover == 0) alpha = 1 - float(srgb_byte(1 - alpha)) / 255;
      }
      image.pixels[pixel] = {srgb_byte(colour[0]), srgb_byte(colour[1]), srgb_byte(colour[2]),
                             std::uint8_t(std::lrint(alpha * 255))};
    }
  });
}

}  // namespace render::path
