#pragma once

#include "render/live/packing.hpp"
#include "render/live/shadows.hpp"

namespace render {

/// Looks points of view space up in the shadow maps.
class Sunlight {
 public:
  /// `taps` is 1 or 4.
  Sunlight(const Shadows* shadows, const Affine& world_from_view, int taps) : taps_(taps) {
    if (shadows == nullptr) return;
    for (const Cascade* cascade : shadows->cascades()) {
      for (const auto& map : *cascade) {
        const Eigen::Matrix<float, 3, 4> m =
            (map->map_from_world * world_from_view).matrix().cast<float>();
        Map& view = maps_.emplace_back(Map{{},
                                           1 / m.col(0).norm(),
                                           &map->surfaces.opaque,
                                           1.3F / std::sqrt(map->coarseness),
                                           0.5F + 1.1F / map->coarseness,
                                           map == cascade->front()});
        for (int i = 0; i < 4; ++i) view.columns[i] = lanes::Float4{m(0, i), m(1, i), m(2, i)};
      }
    }
  }

  /// From 0 in the shade to 1 in the sun, for the points in `mask`. `softness` widens the edges,
  /// and `noise` holds two numbers from 0 to 1 for each point.
  lanes::Float8 at(const lanes::Triple& position, const lanes::Triple& unit_normal,
                   const lanes::Int8& mask, float softness, const lanes::Float8* noise) const {
    using namespace lanes;
    Float8 lit = all(1);
    Int8 left = mask;
    for (const Map& map : maps_) {
      if (map.begins_cascade) left = mask;
      if (!any(left)) continue;
      const Triple normal = times(map.columns, unit_normal) * map.unit;
      const Triple point =
          times(map.columns, position) + spread(map.columns[3]) + normal * (map.lift * 0.6F);
      const auto right = float(map.layer->size.width - 1);
      const auto bottom = float(map.layer->size.height - 1);
      const Int8 inside =
          left & (point.x > 1) & (point.x < right - 1) & (point.y > 1) & (point.y < bottom - 1);
      if (!any(inside)) continue;
      left &= ~inside;
      // Each texel is compared with the surface's own plane there.
      const Float8 steepness = 1 / max(-normal.z, all(0.25F));
      const float width = 2 * map.blur * softness / (taps_ == 1 ? 1.F : 2.F);
      Float8 sum{};
      for (int tap = 0; tap < taps_; ++tap) {
        const auto texel = [&](const Float8& at, int axis, float last) {
          const float cell = taps_ == 1 ? -0.5F : float(tap >> axis & 1) - 1;
          return to_int(clamp(at + (noise[axis] + cell) * width + 0.5F, 0, last));
        };
        const Int8 x = texel(point.x, 0, right);
        const Int8 y = texel(point.y, 1, bottom);
        const Float8 plane =
            point.z +
            ((to_float(x) - point.x) * normal.x + (to_float(y) - point.y) * normal.y) * steepness;
        const auto depth =
            gather<Float8>(map.layer->depths.at(0, 0), y * map.layer->depths.stride() + x);
        sum += depth > plane - map.lift ? all(1) : Float8{};
      }
      lit = inside ? min(lit, sum * (1 / float(taps_))) : lit;
    }
    return lit;
  }

 private:
  struct Map {
    lanes::Float4 columns[4];
    /// A texel in view space.
    float unit;
    const Layer* layer;
    /// In texels: how far the taps spread, and how far a surface may lie behind its own image.
    float blur;
    float lift;
    bool begins_cascade;
  };

  std::vector<Map> maps_;
  int taps_;
};

}  // namespace render
