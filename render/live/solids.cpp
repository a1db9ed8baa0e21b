#include "render/live/solids.hpp"

#include <bit>

namespace render {
namespace {

using namespace lanes;
using scene::Solid;

struct Meeting {
  Float8 distance;
  Int8 inside;
  /// Outwards, in the frame of the box.
  Triple normal;
};

struct Interval {
  Float8 enter, leave;
};

Interval slab(const Float8& origin, const Float8& direction) {
  const Float8 inverse = 1 / (direction + 1e-20F);
  return {-origin * inverse - abs(inverse), -origin * inverse + abs(inverse)};
}

/// The shapes fill the box from -1 to 1.
Meeting meet_cube(const Triple& o, const Triple& d) {
  const Interval x = slab(o.x, d.x);
  const Interval y = slab(o.y, d.y);
  const Interval z = slab(o.z, d.z);
  const Float8 t = max(x.enter, max(y.enter, z.enter));
  const Int8 first = t == x.enter;
  const Int8 second = ~first & (t == y.enter);
  const Float8 none{};
  return {t,
          t <= min(x.leave, min(y.leave, z.leave)),
          {first ? -d.x : none, second ? -d.y : none, (first | second) ? none : -d.z}};
}

/// A sphere, or with `round_in_y` 0 a cylinder.
Meeting meet_round(const Triple& o, const Triple& d, float round_in_y) {
  const Triple flat_o{o.x, o.y * round_in_y, o.z};
  const Triple flat_d{d.x, d.y * round_in_y, d.z};
  const Float8 inverse = 1 / (dot(flat_d, flat_d) + 1e-20F);
  const Float8 middle = -dot(flat_o, flat_d) * inverse;
  const Triple closest = flat_o + flat_d * middle;
  const Float8 room = 1 - dot(closest, closest);
  const Float8 half = sqrt(max(room, Float8{}) * inverse);
  const Meeting side{middle - half, room >= 0, closest - flat_d * half};
  if (round_in_y != 0) return side;
  const Interval y = slab(o.y, d.y);
  const Float8 t = max(side.distance, y.enter);
  return {t, side.inside & (t <= min(middle + half, y.leave)),
          choose(y.enter > side.distance, {Float8{}, -d.y, Float8{}}, side.normal)};
}

/// Its tip is at y = 1, and its radius (1 - y) / 2.
Meeting meet_cone(const Triple& start, const Triple& d) {
  // From the ray's point nearest to the middle, the terms are of one size.
  const Float8 shift = -dot(start, d) / dot(d, d);
  const Triple o = start + d * shift;
  const Float8 radius = (1 - o.y) * 0.5F;
  const Float8 a = d.x * d.x + d.z * d.z - d.y * d.y * 0.25F + 1e-20F;
  const Float8 b = o.x * d.x + o.z * d.z + radius * d.y * 0.5F;
  const Float8 room = b * b - a * (o.x * o.x + o.z * o.z - radius * radius);
  const Float8 t = (-b - sqrt(max(room, Float8{}))) / a;
  const Triple side = o + d * t;
  const Float8 to_base = (-1 - o.y) / (d.y + 1e-20F);
  const Triple base = o + d * to_base;
  const Int8 below = (d.y > 0) & (base.x * base.x + base.z * base.z <= 1);
  return {shift + (below ? to_base : t), below | ((room >= 0) & (abs(side.y) <= 1)),
          choose(below, {Float8{}, all(-1), Float8{}}, {side.x, (1 - side.y) * 0.25F, side.z})};
}

/// The strip of the picture in which a long box lies, so that a slanting rod does not cost its
/// whole rectangle.
class Strip {
 public:
  Strip(const Lens& lens, const Footprint& f) {
    if (f.x1 - f.x0 <= 12 || f.span == INFINITY) return;
    const Float4 sight = lens.parallel ? Float4{0, 0, 1} : f.centre;
    Float4 normal{};
    for (const Float4& axis : f.axes) {
      const Float4 other = cross(axis, sight);
      if (dot(other, other) > dot(normal, normal)) normal = other;
    }
    float width = 0;
    for (const Float4& axis : f.axes) width += std::abs(dot(axis, normal));
    if (!(std::abs(normal[0]) > 1e-3F * std::abs(normal[1]))) return;
    const float scale = lens.focal_x / normal[0];
    slope_ = -normal[1] * scale / lens.focal_y;
    start_ = lens.middle_x - slope_ * lens.middle_y +
             (lens.parallel ? dot(normal, f.centre) : -normal[2]) * scale;
    half_ = width * std::abs(scale) / (lens.parallel ? 1 : f.nearest) + std::abs(slope_) / 2 + 1;
  }

  /// The columns, as [from, to), in this row and the next.
  std::pair<int, int> at(const Footprint& f, int y) const {
    const float middle = start_ + slope_ * (float(y) + 0.5F);
    return {int(std::min(float(f.x1), std::max(float(f.x0), middle - half_))),
            int(std::max(float(f.x0), std::min(float(f.x1), middle + half_ + 1)))};
  }

 private:
  float start_ = 0;
  float slope_ = 0;
  float half_ = 1e9F;
};

}  // namespace

FOR_EACH_PROCESSOR bool draw_solid(Tile& tile, const Footprint& f, Solid solid,
                                   const Coating& coating, const Float4& coverage) {
  // Working in units of the box keeps single precision exact enough at any distance.
  const Float4 extent = abs(f.axes[0]) + abs(f.axes[1]) + abs(f.axes[2]);
  const float size = extent[0] + extent[1] + extent[2];
  const float scale = 1 / size;
  const Float4 axes[] = {f.axes[0] * scale, f.axes[1] * scale, f.axes[2] * scale};
  Float4 rows[] = {cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1])};
  const float volume = dot(rows[0], axes[0]);
  if (!(std::abs(volume) > 1e-12F)) return false;
  const float inverse = 1 / volume;
  for (Float4& row : rows) row *= inverse;
  if (f.span == INFINITY) {
    const Float4 eye =
        Float4{dot(rows[0], f.centre), dot(rows[1], f.centre), dot(rows[2], f.centre)} * scale;
    const Float4 across = eye * Float4{1, float(solid == Solid::sphere), 1};
    if (dot(across, across) <= 1 && std::abs(eye[1]) <= 1) return false;
  }
  const auto column = [&](int i) { return spread(std::array{rows[0][i], rows[1][i], rows[2][i]}); };

  const float lean = tile.lens.parallel ? 0 : 1;
  const float reach = tile.lens.parallel ? 1 : f.centre[2];
  const bool dithered = min(coverage[0], min(coverage[1], coverage[2])) < 0.99F;
  const float phase =
      float(std::bit_cast<std::uint32_t>(f.centre[0] + f.centre[2]) * 2654435761U >> 8) * 0x1p-24F;
  const Strip strip(tile.lens, f);
  for (int y = f.y0; y < f.y1; y += 2) {
    const Float8 v = tile.down(y);
    const auto [from, to] = strip.at(f, y);
    for (int x = from; x < to; x += 4) {
      ++tile.steps;
      if (f.span > 8 && !any(tile.depths(x, y) > f.nearest)) continue;
      tile.steps += 3;
      const Float8 u = tile.across(x);
      const Triple origin = column(0) * ((u * reach - f.centre[0]) * scale) +
                            column(1) * ((v * reach - f.centre[1]) * scale);
      const Triple direction = column(0) * (u * lean) + column(1) * (v * lean) + column(2);
      const Meeting hit = solid == Solid::cube ? meet_cube(origin, direction)
                          : solid == Solid::cone
                              ? meet_cone(origin, direction)
                              : meet_round(origin, direction, solid == Solid::sphere ? 1 : 0);
      const Float8 depth = hit.distance * size + f.centre[2];
      Int8 keep = hit.inside & tile.is_nearer(depth, x, y);
      if (dithered) {
        const Triple shares = spread(coverage);
        keep &= tile.dither(x, y, phase) < (hit.normal.x != 0   ? shares.x
                                            : hit.normal.y != 0 ? shares.y
                                                                : shares.z);
      }
      if (!any(keep)) continue;
      if (tile.depth_only) {
        tile.put_depth(x, y, keep, depth);
        continue;
      }
      const Triple normal = times(rows, hit.normal);
      if (coating.translucent) {
        tile.blend(x, y, keep, depth, spread(coating.colour), all(coating.colour[3]), normal);
      } else {
        tile.put(x, y, keep, depth, Int8{} + (pack_colour(coating.colour) | coating.gloss << 24),
                 normal);
      }
    }
  }
  return true;
}

}  // namespace render
