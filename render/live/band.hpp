#pragma once

#include <bit>

#include "render/live/cut.hpp"
#include "render/live/lanes.hpp"

// Part of cut.cpp, into whose walk all this is inlined.
namespace render {

/// A box in view space, and where it falls on the screen.
struct Footprint {
  lanes::Float4 centre;
  /// From the centre to the middles of three faces.
  lanes::Float4 axes[3];
  /// The samples that it may cover, as [from, to).
  int x0, x1, y0, y1;
  float nearest, furthest;
  /// Its larger side on the screen, in samples; infinite if it reaches past the eye.
  float span;
};

/// What Band::fill() draws into a footprint.
struct Filling {
  /// 0 hides what is behind, and leaves the drawing to OpenGL.
  std::uint32_t colour = 0;
  /// The share of samples that is drawn, on the faces across each axis.
  lanes::Float4 coverage{1, 1, 1, 1};
};

/// Some rows of the splat layer, which one thread has to itself.
class Band {
 public:
  /// Nothing closer to the eye than this is drawn, in units of the camera's distance.
  static constexpr float near_plane = 2e-3F;

  Band(Splats& splats, const Camera& camera, int first_row, int end_row)
      : splats_(splats),
        parallel_(camera.parallel),
        first_row_(first_row),
        end_row_(end_row),
        focal_(float(splats.size.height / 2.0 / camera.half_height)),
        middle_x_(float(splats.size.width) / 2),
        middle_y_(float(splats.size.height) / 2) {
    const std::size_t count = std::size_t(end_row - first_row) * splats.stride;
    std::fill_n(&splats.depths[offset(0, first_row)], count, Splats::far_away);
    std::fill_n(&splats.colours[offset(0, first_row)], count, 0);
  }

  /// Completes a footprint from its centre and axes. Returns whether it may cover a sample here.
  bool project(Footprint& f) const {
    using namespace lanes;
    const float depth = f.centre[2];
    const float reach = std::abs(f.axes[0][2]) + std::abs(f.axes[1][2]) + std::abs(f.axes[2][2]);
    f.nearest = depth - reach;
    f.furthest = depth + reach;
    if (!parallel_ && !(f.nearest > near_plane)) return reaches_past_the_eye(f);
    // Shearing the line of sight onto the z axis keeps the rectangle tight off the middle too.
    const Float4 slope = parallel_ ? Float4{} : f.centre / depth;
    const Float4 half =
        (abs(f.axes[0] - slope * f.axes[0][2]) + abs(f.axes[1] - slope * f.axes[1][2]) +
         abs(f.axes[2] - slope * f.axes[2][2])) *
        (parallel_ ? focal_ : focal_ / f.nearest);
    const Float4 middle =
        (parallel_ ? f.centre : slope) * focal_ + Float4{middle_x_, middle_y_} + 0.5F;
    const auto width = float(splats_.size.width);
    const Float4 edges = min(max(__builtin_shufflevector(middle - half, middle + half, 0, 4, 1, 5),
                                 Float4{0, 0, float(first_row_), float(first_row_)}),
                             Float4{width, width, float(end_row_), float(end_row_)});
    f.x0 = int(edges[0]);
    f.x1 = int(edges[1]);
    f.y0 = int(edges[2]);
    f.y1 = int(edges[3]);
    f.span = 2 * std::max(half[0], half[1]);
    return f.x0 < f.x1 && f.y0 < f.y1;
  }

  bool is_hidden(const Footprint& f) {
    using namespace lanes;
    for (int y = f.y0; y < f.y1; ++y) {
      for (int x = f.x0; x < f.x1; x += 8) {
        ++steps;
        if (any((load<Float8>(&splats_.depths[offset(x, y)]) > f.nearest) & (counting < f.x1 - x)))
          return false;
      }
    }
    return true;
  }

  /// Whether the footprint may also lie in another band.
  bool is_shared(const Footprint& f) const { return f.y0 == first_row_ || f.y1 == end_row_; }

  /// About how many samples the box covers.
  float area(const Footprint& f) const {
    const float rectangle = float(f.x1 - f.x0) * float(f.y1 - f.y0);
    if (f.span == INFINITY) return rectangle;
    const lanes::Float4 sight = parallel_ ? lanes::Float4{0, 0, 1} : f.centre / f.centre[2];
    const float scale = parallel_ ? focal_ : focal_ / f.centre[2];
    float sum = 0;
    for (int i = 0; i < 3; ++i)
      sum += std::abs(lanes::dot(lanes::cross(f.axes[i], f.axes[(i + 1) % 3]), sight));
    return std::min(rectangle, 4 * sum * scale * scale);
  }

  enum class Filled { nothing, something, too_flat };

  /// Draws the cube, sphere or cylinder that fits the box, by casting a ray through each sample.
  template <scene::Solid Shape>
  Filled fill(const Footprint& f, const Filling& filling) {
    using namespace lanes;
    // Working in units of the box keeps single precision exact enough at any distance.
    const Float4 extent = abs(f.axes[0]) + abs(f.axes[1]) + abs(f.axes[2]);
    const float size = extent[0] + extent[1] + extent[2];
    const float unit = 1 / size;
    Float4 rows[3];
    for (int i = 0; i < 3; ++i)
      rows[i] = cross(f.axes[(i + 1) % 3] * unit, f.axes[(i + 2) % 3] * unit);
    const float volume = dot(rows[0], f.axes[0]) * unit;
    if (!(std::abs(volume) > 1e-9F)) return Filled::too_flat;
    for (Float4& row : rows) row *= 1 / volume;

    const float step = 1 / focal_;
    const float lean = parallel_ ? 0 : 1;
    const float spread = parallel_ ? 1 : f.centre[2];
    const bool dithered =
        min(filling.coverage[0], min(filling.coverage[1], filling.coverage[2])) < 0.99F;
    const float phase =
        float(std::bit_cast<std::uint32_t>(f.centre[0] + f.centre[2]) * 2654435761U >> 8) *
        0x1p-24F;
    Int8 faces[3];
    if constexpr (Shape == scene::Solid::cube) {
      for (int i = 0; i < 3; ++i) faces[i] = Int8{} + pack(rows[i]);
    }
    Int8 changed{};
    for (int y = f.y0; y < f.y1; ++y) {
      const float v = (float(y) + 0.5F - middle_y_) * step;
      for (int x = f.x0; x < f.x1; x += 8) {
        steps += 4;
        const Float8 across = __builtin_convertvector(counting + x, Float8);
        const Float8 u = (across + (0.5F - middle_x_)) * step;
        const Float8 from_x = (u * spread - f.centre[0]) * unit;
        const float from_y = (v * spread - f.centre[1]) * unit;
        Float8 origin[3];
        Float8 direction[3];
#pragma GCC unroll 3
        for (int i = 0; i < 3; ++i) {
          origin[i] = from_x * rows[i][0] + from_y * rows[i][1];
          direction[i] = u * (lean * rows[i][0]) + (v * lean * rows[i][1] + rows[i][2]);
        }
        const Meeting hit = meet<Shape>(origin, direction, rows, faces, filling.coverage);
        const Float8 depth = hit.distance * size + f.centre[2];
        const std::size_t at = offset(x, y);
        const auto old = load<Float8>(&splats_.depths[at]);
        Int8 keep = hit.inside & (depth < old) & (counting < f.x1 - x);
        if (dithered)
          keep &= fraction(across * 0.7548777F + (float(y) * 0.5698403F + phase)) < hit.coverage;
        changed |= keep;
        store(&splats_.depths[at], keep ? depth : old);
        store(&splats_.colours[at],
              keep ? Int8{} + int(filling.colour) : load<Int8>(&splats_.colours[at]));
        store(&splats_.normals[at], keep ? hit.normal : load<Int8>(&splats_.normals[at]));
      }
    }
    return any(changed) ? Filled::something : Filled::nothing;
  }

  /// Work done, in tests of eight samples.
  std::uint64_t steps = 0;

 private:
  static constexpr lanes::Int8 counting{0, 1, 2, 3, 4, 5, 6, 7};

  struct Meeting {
    lanes::Float8 distance;
    lanes::Int8 inside;
    lanes::Int8 normal;
    lanes::Float8 coverage;
  };

  /// Rays against the shape that fills the box from -1 to 1. Normals may point either way.
  template <scene::Solid Shape>
  static Meeting meet(const lanes::Float8* o, const lanes::Float8* d, const lanes::Float4* rows,
                      const lanes::Int8* faces, const lanes::Float4& coverage) {
    using namespace lanes;
    Float8 enter[3];
    Float8 leave = all(INFINITY);
    const auto slab = [&](int i) {
      const Float8 inverse = 1 / (d[i] + 1e-20F);
      enter[i] = -o[i] * inverse - abs(inverse);
      leave = min(leave, -o[i] * inverse + abs(inverse));
    };
    if constexpr (Shape == scene::Solid::cube) {
      slab(0);
      slab(1);
      slab(2);
      const Float8 t = max(enter[0], max(enter[1], enter[2]));
      const Int8 first = t == enter[0];
      const Int8 second = t == enter[1];
      return {t, t <= leave,
              first    ? faces[0]
              : second ? faces[1]
                       : faces[2],
              first    ? all(coverage[0])
              : second ? all(coverage[1])
                       : all(coverage[2])};
    } else {
      constexpr float round_in_y = Shape == scene::Solid::sphere ? 1 : 0;
      const auto product = [&](const Float8* p, const Float8* q) {
        return p[0] * q[0] + p[1] * q[1] * round_in_y + p[2] * q[2];
      };
      const Float8 inverse = 1 / (product(d, d) + 1e-20F);
      const Float8 middle = -product(o, d) * inverse;
      const Float8 closest[3] = {o[0] + d[0] * middle, o[1] + d[1] * middle, o[2] + d[2] * middle};
      const Float8 room = 1 - product(closest, closest);
      const Float8 half = sqrt(max(room, all(0)) * inverse);
      Float8 t = middle - half;
      leave = middle + half;
      Float8 n[3] = {o[0] + d[0] * t, (o[1] + d[1] * t) * round_in_y, o[2] + d[2] * t};
      if constexpr (Shape == scene::Solid::cylinder) {
        slab(1);
        const Int8 cap = enter[1] > t;
        t = max(t, enter[1]);
        for (int i = 0; i < 3; ++i) n[i] = cap ? all(i == 1 ? 1 : 0) : n[i];
      }
      Float8 seen[3];
      for (int i = 0; i < 3; ++i)
        seen[i] = n[0] * rows[0][i] + n[1] * rows[1][i] + n[2] * rows[2][i];
      const Float8 scale = 127 / max(abs(seen[0]), max(abs(seen[1]), abs(seen[2]) + 1e-20F));
      Int8 normal{};
      for (int i = 0; i < 3; ++i)
        normal |= __builtin_convertvector(seen[i] * scale + 128.5F, Int8) << 8 * i;
      return {t, (room >= 0) & (t <= leave), normal, all(coverage[0])};
    }
  }

  static std::int32_t pack(const lanes::Float4& normal) {
    const lanes::Float4 size = lanes::abs(normal);
    const lanes::Float4 bytes =
        normal * (127 / lanes::max(size[0], lanes::max(size[1], size[2]))) + 128.5F;
    return int(bytes[0]) | int(bytes[1]) << 8 | int(bytes[2]) << 16;
  }

  static lanes::Float8 fraction(const lanes::Float8& a) {
    return a - __builtin_convertvector(__builtin_convertvector(a, lanes::Int8), lanes::Float8);
  }

  bool reaches_past_the_eye(Footprint& f) const {
    using lanes::Float4;
    const float side = middle_x_ / focal_;
    const Float4 outward[] = {{1, 0, -side},
                              {-1, 0, -side},
                              {0, 1, (middle_y_ - float(end_row_)) / focal_},
                              {0, -1, (float(first_row_) - middle_y_) / focal_}};
    for (const Float4& normal : outward) {
      float reach = 0;
      for (const Float4& axis : f.axes) reach += std::abs(lanes::dot(axis, normal));
      if (lanes::dot(f.centre, normal) > reach) return false;
    }
    f.x0 = 0;
    f.x1 = splats_.size.width;
    f.y0 = first_row_;
    f.y1 = end_row_;
    f.nearest = near_plane;
    f.span = INFINITY;
    return f.furthest > near_plane;
  }

  std::size_t offset(int x, int y) const { return std::size_t(y) * splats_.stride + x; }

  Splats& splats_;
  bool parallel_;
  int first_row_;
  int end_row_;
  float focal_;
  float middle_x_;
  float middle_y_;
};

}  // namespace render
