#pragma once

#include "base/workers.hpp"
#include "render/path/vectors.hpp"
#include "render/renderer.hpp"

namespace render::path {

/// What one path brings back, or the sum of many.
struct Sample {
  /// The fourth lane is the darkness of a shadow that lies on the backdrop.
  Float4 light{};
  /// These two are of the first surface. The fourth lane here is 1 unless the backdrop was seen.
  Float4 albedo{};
  /// In a sum, the fourth lane holds the squares of the brightness.
  Float4 normal{};
};

inline float brightness(const Float4& light) { return luminance(light) + light[3]; }

/// The sums of the paths of every pixel.
struct Sensor {
  /// Throws std::runtime_error if memory would not do.
  void clear(Size wanted);
  void add(std::size_t pixel, Sample sample) {
    const float value = brightness(sample.light);
    if (!std::isfinite(value + dot(sample.normal, sample.albedo)))
      sample = {Float4{}, Float4{0, 0, 0, 1}};
    sample.normal[3] = brightness(sample.light) * brightness(sample.light);
    sums[pixel].light += sample.light;
    sums[pixel].albedo += sample.albedo;
    sums[pixel].normal += sample.normal;
    ++counts[pixel];
  }
  Sample mean(std::size_t pixel) const {
    const float share = 1 / float(std::max(counts[pixel], 1));
    return {sums[pixel].light * share, sums[pixel].albedo * share, sums[pixel].normal * share};
  }

  Size size;
  std::vector<Sample> sums;
  std::vector<int> counts;
};

/// The denoiser looks at most so many pixels away.
inline constexpr int denoiser_reach = 32;

/// The mean light of every pixel, smoothed among neighbours of the same colour and normal as far as
/// it differs by no more than its noise.
std::vector<Float4> denoised(const Sensor& sensor, base::Workers& workers);

/// Linear: what lies behind a row of the picture, unless that is the sky.
std::optional<Float4> backdrop_of(const Style& style, const Sky& sky, int row, int rows);

/// Denoises if the style says so, applies the tone curve, and puts the backdrop behind.
void develop(const Sensor& sensor, const Style& style, base::Workers& workers, scene::Image& image);

}  // namespace render::path
