#include "render/live/impostors.hpp"

namespace render {

using namespace lanes;

ImpostorView::ImpostorView(float diameter, const Float4& sight)
    : level_(std::max(0, int(std::floor(2 * std::log2(diameter / smallest) + 0.5F)))) {
  const Float4 size = abs(sight);
  const int axis = size[0] >= max(size[1], size[2]) ? 0 : size[1] >= size[2] ? 1 : 2;
  face_ = 2 * axis + (sight[axis] < 0 ? 1 : 0);
  const int count = cells();
  const auto cell = [&](int other) {
    const float place = sight[(axis + other) % 3] / (size[axis] + 1e-30F);
    return std::clamp(int((place + 1) / 2 * float(count)), 0, count - 1);
  };
  column_ = cell(1);
  row_ = cell(2);
}

/// From the middle of a cell to its corner, the shape's rim moves by about two pixels. The number
/// is odd, so that a view along an axis is exact.
int ImpostorView::cells() const { return int(diameter() * 0.3F) | 1; }

Projection ImpostorView::aim(const scene::Primitive& shape, Impostor& impostor) const {
  const int axis = face_ / 2;
  Vec3 sight;
  sight[axis] = face_ % 2 == 0 ? 1 : -1;
  sight[(axis + 1) % 3] = (2 * column_ + 1.0) / cells() - 1;
  sight[(axis + 2) % 3] = (2 * row_ + 1.0) / cells() - 1;
  scene::Mat3 axes;
  axes.col(2) = sight.normalized();
  axes.col(0) = Vec3::Unit(axis == 1 ? 2 : 1).cross(sight).normalized();
  axes.col(1) = axes.col(2).cross(axes.col(0));

  const scene::Summary& summary = shape.summary();
  const double texel = 2 * summary.radius / diameter();
  const Vec3 half =
      (axes.transpose().cwiseAbs() * summary.box.sizes() / 2).cwiseMin(summary.radius);
  const Size size{int(2 * half.x() / texel) + 3, int(2 * half.y() / texel) + 3};
  impostor.middle = {float(size.width - 1) / 2, float(size.height - 1) / 2};
  impostor.shape_from_impostor.linear() = axes * texel;
  impostor.shape_from_impostor.translation() = summary.box.center();
  Projection projection;
  projection.view_from_world.linear() = axes.transpose() / texel;
  projection.view_from_world.translation() = -axes.transpose() * summary.box.center() / texel;
  projection.lens = {size, 1, 1, impostor.middle[0], impostor.middle[1], true};
  return projection;
}

FOR_EACH_PROCESSOR void stamp(Tile& tile, const Footprint& f, const Impostor& impostor,
                              const Frame& view_from_shape, const Tint& tint) {
  const Frame frame = view_from_shape.after(impostor.shape_from_impostor.data());
  const Float4 axes[] = {narrow(frame.columns[0]), narrow(frame.columns[1]),
                         narrow(frame.columns[2])};
  const Float4 centre = narrow(frame.columns[3]);
  const float lean = tile.lens.parallel ? 0 : 1;
  const float reach = tile.lens.parallel ? 1 : centre[2];
  const Float4 slope = centre * (lean / reach);
  // The axes as they are seen along the line of sight.
  const Float4 a = axes[0] - slope * axes[0][2];
  const Float4 b = axes[1] - slope * axes[1][2];
  const Float4 c = axes[2] - slope * axes[2][2];
  const Float4 inverse = Float4{b[1], -b[0], -a[1], a[0]} / (a[0] * b[1] - a[1] * b[0]);
  const Layer& layer = impostor.layer;
  const float* depths = layer.depths.at(0, 0);

  struct Texel {
    Int8 index;
    Int8 filled;
    Float8 height;
    /// In view space, behind the centre.
    Float8 behind;
  };
  // The impostor has an empty rim, on which everything outside it lands.
  const auto look_up = [&](const Float8& x, const Float8& y) {
    const Float8 s = x * inverse[0] + y * inverse[1];
    const Float8 t = x * inverse[2] + y * inverse[3];
    const Int8 column = to_int(clamp(s + (impostor.middle[0] + 1.5F), 0, layer.size.width + 1)) - 1;
    const Int8 row = to_int(clamp(t + (impostor.middle[1] + 1.5F), 0, layer.size.height + 1)) - 1;
    const Int8 index = row * layer.depths.stride() + column;
    const auto found = gather<Float8>(depths, index);
    const Int8 filled = found < Layer::far_away;
    const Float8 height = filled ? found : Float8{};
    return Texel{index, filled, height, s * axes[0][2] + t * axes[1][2] + height * axes[2][2]};
  };

  for (int y = f.y0; y < f.y1; y += 2) {
    const Float8 v = tile.down(y);
    for (int x = f.x0; x < f.x1; x += 4) {
      tile.steps += 4;
      if (!any(tile.depths(x, y) > f.nearest)) continue;
      const Float8 u = tile.across(x);
      const Float8 right = u * reach - centre[0];
      const Float8 below = v * reach - centre[1];
      Texel texel = look_up(right, below);
      if (!any(texel.filled)) continue;
      if (f.span > 6) {
        // Knowing the depth, it corrects for perspective and for the angle that it was made at.
        const Texel better =
            look_up(right + (u * lean - slope[0]) * texel.behind - texel.height * c[0],
                    below + (v * lean - slope[1]) * texel.behind - texel.height * c[1]);
        texel.index = better.filled ? better.index : texel.index;
        texel.behind = better.filled ? better.behind : texel.behind;
      }
      const Float8 depth = texel.behind + centre[2];
      const Int8 keep = texel.filled & tile.is_nearer(depth, x, y);
      if (!any(keep)) continue;
      if (tile.depth_only) {
        tile.put_depth(x, y, keep, depth);
        continue;
      }
      auto colour = gather<Int8>(layer.colours.at(0, 0), texel.index);
      if (tint.changes) {
        colour = (colour & (tint.plain ? 0 : ~0xffffff)) |
                 pack_colour(unpack_colour(colour) * spread(tint.scale) + spread(tint.add));
      }
      tile.put(x, y, keep, depth, colour,
               times(axes, unpack_normal(gather<Int8>(layer.normals.at(0, 0), texel.index))));
    }
  }
}

}  // namespace render
