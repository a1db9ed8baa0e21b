#pragma once

#include "render/live/packing.hpp"
#include "render/live/surfaces.hpp"

namespace render {

/// A box in view space, and where it falls on a tile.
struct Footprint {
  lanes::Float4 centre;
  /// From the centre to the middles of three faces.
  lanes::Float4 axes[3];
  /// The samples that it may cover, as [from, to).
  int x0, y0, x1, y1;
  float nearest;
  /// Its larger side, in samples; infinite if it reaches past the eye.
  float span;
};

/// How a part is put into a tile.
struct Coating {
  /// sRGB and alpha.
  lanes::Float4 colour;
  /// An index into Glosses.
  int gloss = 0;
  /// Whether it is blended into the veil.
  bool translucent = false;
};

/// A small picture that one thread has to itself. It is drawn in blocks of 4 by 2 samples, which
/// may reach into its margins.
class Tile {
 public:
  static constexpr lanes::Int8 columns{0, 1, 2, 3, 0, 1, 2, 3};
  static constexpr lanes::Int8 rows{0, 0, 0, 0, 1, 1, 1, 1};

  /// Makes it the empty part of the whole picture that begins at the sample (x, y).
  void clear(const Lens& whole, int x, int y, Size size, bool only_depths);
  /// Readies the veil, which blend() needs.
  void begin_veil();
  /// Takes over what is nearer in its part of a whole picture.
  void merge(const Layer& whole);
  /// Copies it to its place in the whole picture.
  void copy_to(Surfaces& whole) const;

  /// Completes a footprint from its centre and axes, with a margin in samples. Returns whether it
  /// may cover a sample.
  bool project(Footprint& f, float margin) const {
    using namespace lanes;
    const float depth = f.centre[2];
    const Float4 extent = abs(f.axes[0]) + abs(f.axes[1]) + abs(f.axes[2]);
    f.nearest = depth - extent[2] * slack;
    if (depth + extent[2] * slack < lens.nearest || f.nearest > lens.furthest) return false;
    Float4 middle = f.centre;
    Float4 half = extent;
    if (!lens.parallel) {
      if (!(f.nearest > lens.nearest)) return reaches_past_the_eye(f);
      // Shearing the line of sight onto the z axis keeps the rectangle tight off the middle too.
      const Float4 inverse = 1 / Float4{depth, f.nearest, 1, 1};
      middle *= inverse[0];
      half = (abs(f.axes[0] - middle * f.axes[0][2]) + abs(f.axes[1] - middle * f.axes[1][2]) +
              abs(f.axes[2] - middle * f.axes[2][2])) *
             inverse[1];
    }
    half = __builtin_shufflevector(half, half, 0, 1, 0, 1) * focal_;
    f.span = 2 * std::max(half[0], half[1]);
    return cover(f, __builtin_shufflevector(middle, middle, 0, 1, 0, 1) * focal_ + middle_ +
                        (half * slack + margin) * Float4{-1, -1, 1, 1});
  }

  /// Sets the samples of a footprint from the left, top, right and bottom of a rectangle.
  bool cover(Footprint& f, const lanes::Float4& rectangle) const {
    using namespace lanes;
    const Int4 edges = __builtin_convertvector(min(max(rectangle + 1, Float4{}), ends_), Int4);
    f.x0 = edges[0];
    f.y0 = edges[1];
    f.x1 = edges[2];
    f.y1 = edges[3];
    return f.x0 < f.x1 && f.y0 < f.y1;
  }

  bool is_hidden(const Footprint& f) {
    if (*layer.depths.at(f.x0, f.y0) > f.nearest) return false;
    if (f.x1 - f.x0 + f.y1 - f.y0 == 2) return true;
    for (int y = f.y0; y < f.y1; y += 2) {
      for (int x = f.x0; x < f.x1; x += 4) {
        ++steps;
        if (lanes::any((depths(x, y) > f.nearest) & (columns < f.x1 - x) & (rows < f.y1 - y)))
          return false;
      }
    }
    return true;
  }

  /// The lines of sight of a block: x/z and y/z, or in a parallel view x and y.
  lanes::Float8 across(int x) const {
    return (lanes::to_float(columns + x) - lens.middle_x) * (1 / lens.focal_x);
  }
  lanes::Float8 down(int y) const {
    return (lanes::to_float(rows + y) - lens.middle_y) * (1 / lens.focal_y);
  }
  /// The same for a sample in whichever tile it lies.
  lanes::Float8 dither(int x, int y, float phase) const {
    return lanes::dither(lanes::to_float(columns + (x + left_)), lanes::to_float(rows + (y + top_)),
                         phase);
  }

  lanes::Float8 depths(int x, int y) const { return read<lanes::Float8>(layer.depths, x, y); }
  /// Of faces in one plane the first stays, where rounding would let them flicker.
  lanes::Int8 is_nearer(const lanes::Float8& depth, int x, int y) const {
    return (depth + lanes::abs(depth) * 3e-6F < depths(x, y)) & (depth > lens.nearest);
  }

  void put_depth(int x, int y, const lanes::Int8& mask, const lanes::Float8& depth) {
    write(layer.depths, x, y, mask, depth);
  }
  /// `colour` has the gloss in its fourth byte.
  void put(int x, int y, const lanes::Int8& mask, const lanes::Float8& depth,
           const lanes::Int8& colour, const lanes::Triple& normal) {
    put_depth(x, y, mask, depth);
    write(layer.colours, x, y, mask, colour);
    write(layer.normals, x, y, mask, lanes::pack_normal(normal));
  }

  /// A veil is lit once, as its nearest surface. So that those behind keep their form, each is
  /// dimmed by this, and the whole is divided by that of the nearest.
  static lanes::Float8 relief(const lanes::Triple& unit_normal, const lanes::Triple& to_sun) {
    return 0.4F + 0.6F * lanes::max(dot(unit_normal, to_sun), lanes::Float8{});
  }

  /// Lays a surface over the veil. Squares stand in for linear light.
  void blend(int x, int y, const lanes::Int8& mask, const lanes::Float8& depth,
             const lanes::Triple& colour, const lanes::Float8& alpha, const lanes::Triple& normal) {
    using namespace lanes;
    const Triple light = colour * colour * relief(unit(normal), spread(to_sun));
    const Float8 values[] = {light.x, light.y, light.z, all(1)};
    for (int i = 0; i < 4; ++i) {
      const auto old = read<Float8>(sums_[i], x, y);
      write(sums_[i], x, y, mask, old + (values[i] - old) * alpha);
    }
    const Int8 front = mask & (depth < read<Float8>(veil_depths_, x, y));
    write(veil_depths_, x, y, front, depth);
    write(veil_normals_, x, y, front, pack_normal(normal));
  }

  Lens lens;
  Layer layer;
  bool depth_only = false;
  lanes::Float4 to_sun{};
  /// Work done, in tests of a block.
  std::uint64_t steps = 0;

 private:
  /// Covers the rounding of boxes that are far larger than the tile.
  static constexpr float slack = 1.000002F;

  template <class Vector, class Value>
  static Vector read(const Plane<Value>& plane, int x, int y) {
    const Value* at = plane.at(x, y);
    return Vector(__builtin_shufflevector(lanes::load<lanes::Float4>(at),
                                          lanes::load<lanes::Float4>(at + plane.stride()), 0, 1, 2,
                                          3, 4, 5, 6, 7));
  }

  template <class Vector, class Value>
  static void write(Plane<Value>& plane, int x, int y, const lanes::Int8& mask,
                    const Vector& values) {
    const Vector merged = mask ? values : read<Vector>(plane, x, y);
    Value* at = plane.at(x, y);
    const int stride = plane.stride();
    lanes::store(at, __builtin_shufflevector(merged, merged, 0, 1, 2, 3));
    lanes::store(at + stride, __builtin_shufflevector(merged, merged, 4, 5, 6, 7));
  }

  bool reaches_past_the_eye(Footprint& f) const;

  int left_ = 0;
  int top_ = 0;
  /// Each holds x, y, x, y.
  lanes::Float4 focal_{};
  lanes::Float4 middle_{};
  lanes::Float4 ends_{};
  bool has_veil_ = false;
  std::array<Plane<float>, 4> sums_;
  Plane<float> veil_depths_;
  Plane<std::int32_t> veil_normals_;
};

}  // namespace render
