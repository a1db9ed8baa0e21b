#pragma once

#include <numbers>

#include "render/live/lanes.hpp"
#include "render/live/surfaces.hpp"

namespace render {

/// Ambient occlusion from a layer's depths. It looks at pairs of opposite neighbours, whose slopes
/// cancel on a plane, at distances from a few pixels to a tenth of the picture, since a fractal has
/// hollows of every size. Rows take turns with the pairs.
class Occlusion {
 public:
  Occlusion(const Layer& layer, const Lens& lens, int pairs, float phase)
      : layer_(layer), parallel_(lens.parallel), pairs_(pairs) {
    for (int i = 0; i < pairs * turns; ++i) {
      const int turn = i / pairs;
      const float place =
          (float(i % pairs) + std::fmod(float(turn) * 0.618F + phase, 1.F)) / float(pairs);
      const float radius = 0.006F * std::exp2(4 * place) * float(lens.size.height);
      const float angle = (float(i) * 0.381966F + phase * 7) * std::numbers::pi_v<float>;
      const float length = std::max(radius, 1.F);
      const int x = int(std::lround(length * std::cos(angle)));
      const int y = int(std::lround(length * std::sin(angle)));
      offsets_.push_back({x, y, std::hypot(float(x) / lens.focal_x, float(y) / lens.focal_y)});
    }
  }

  /// How much of the sky eight samples see, from 0 to 1.
  lanes::Float8 openness(int x, int y, const lanes::Float8& depth) const {
    using namespace lanes;
    const float* here = layer_.depths.at(x, y);
    Float8 shut{};
    float count = 1e-3F;
    for (const Offset& offset : std::span(offsets_).subspan(y % turns * pairs_, pairs_)) {
      if (std::abs(offset.x) > std::min(x, layer_.size.width - 8 - x) ||
          std::abs(offset.y) > std::min(y, layer_.size.height - 1 - y))
        continue;
      // About the sine of the angle at which the neighbour rises towards the eye.
      const auto rise = [&](const float* at) {
        const Float8 other = min(load<Float8>(at), all(1e20F));
        const Float8 nearer = depth - other;
        return nearer / (abs(nearer) + (parallel_ ? all(offset.length) : other * offset.length));
      };
      const int step = offset.y * layer_.depths.stride() + offset.x;
      const Float8 first = rise(here + step);
      const Float8 second = rise(here - step);
      // What stands far in front casts no shade here.
      shut += max(first + second - 0.03F, Float8{}) * clamp((0.93F - max(first, second)) * 8, 0, 1);
      ++count;
    }
    return clamp(1 - shut * (strength / std::max(count, float(pairs_) / 2)), 0.05F, 1);
  }

 private:
  static constexpr int turns = 4;
  static constexpr float strength = 1.45F;

  struct Offset {
    int x, y;
    /// In view space, at depth 1.
    float length;
  };

  const Layer& layer_;
  bool parallel_;
  int pairs_;
  std::vector<Offset> offsets_;
};

}  // namespace render
