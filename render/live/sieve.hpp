#pragma once

#include "render/live/parts.hpp"

namespace render {

/// Tells of eight children of a small node at once which of them may show at all. Most lie between
/// the samples or behind what is drawn, and would each cost a walk as much as one that is seen.
class Sieve {
 public:
  /// Beyond this span, in samples, the children are too large for it to pay.
  static constexpr float largest_parent = 48;

  /// `margin` is in samples.
  Sieve(const Tile& tile, const Node& parent, float margin) : tile_(tile), margin_(margin + 0.05F) {
    for (int i = 0; i < 4; ++i) frame_[i] = lanes::narrow(parent.frame.columns[i]);
  }

  /// Whether single precision places the children well within a sample.
  static bool suits(const Tile& tile, const Node& parent) {
    const Footprint& f = parent.footprint;
    const lanes::Float4 origin = lanes::abs(lanes::narrow(parent.frame.columns[3]));
    return f.span < largest_parent && (origin[0] + origin[1] + origin[2]) * tile.lens.focal_y <
                                          5e4F * (tile.lens.parallel ? 1 : f.nearest);
  }

  /// These give a bit for each of the `count` children, which are at most eight.
  unsigned clusters(const scene::Hierarchy::Cluster* first, int count) const {
    const auto number = [&](int offset) {
      return transposed(count, [&](int i) {
        return lanes::load<lanes::Float4>(reinterpret_cast<const float*>(&first[i]) + offset);
      });
    };
    const Four a = number(0);
    const Four b = number(4);
    const lanes::Triple axes[] = {lanes::spread(frame_[0]) * a[3], lanes::spread(frame_[1]) * b[0],
                                  lanes::spread(frame_[2]) * b[1]};
    return sift(point({a[0], a[1], a[2]}), axes, count);
  }

  unsigned members(const scene::Batch& batch, const std::uint32_t* indices, int count) const {
    const Box& box = batch.primitive->summary().box;
    const auto numbers = [&](int offset) {
      return transposed(count, [&](int i) {
        return lanes::load<lanes::Float4>(&batch.numbers[indices[i] * batch.stride + offset]);
      });
    };
    const lanes::Triple low = lanes::spread(box.min());
    const lanes::Triple high = lanes::spread(box.max());
    if (batch.stride == 12) return placed(numbers(0), numbers(4), numbers(8), low, high, count);
    const Four shift = numbers(0);
    const lanes::Float8 one = lanes::all(1);
    const lanes::Float8 none{};
    return placed({one, none, none, none}, {one, none, none, none},
                  {one, shift[0], shift[1], shift[2]}, low, high, count);
  }

  unsigned children(const scene::Group& group, const std::uint32_t* indices, int count) const {
    const auto numbers = [&](const auto& place_of) {
      return transposed(count, [&](int i) {
        return lanes::narrow(lanes::load<lanes::Double4>(place_of(group.children[indices[i]])));
      });
    };
    const auto matrix = [&](int offset) {
      return numbers([&](const auto& child) { return child.parent_from_child.data() + offset; });
    };
    const auto box = [&](int offset) {
      static_assert(sizeof(Box) == 6 * sizeof(double));
      return numbers([&](const auto& child) {
        return reinterpret_cast<const double*>(&child.primitive->summary().box) + offset;
      });
    };
    const Four low = box(0);
    const Four high = box(2);
    return placed(matrix(0), matrix(4), matrix(8), {low[0], low[1], low[2]},
                  {high[1], high[2], high[3]}, count);
  }

 private:
  struct Four {
    lanes::Float8 lanes[4];
    const lanes::Float8& operator[](int i) const { return lanes[i]; }
  };

  /// Four numbers of each child, as four vectors. Spare lanes repeat the last child.
  template <class Read>
  static Four transposed(int count, const Read& read) {
    using lanes::Float8;
    const auto pair = [&](int i) {
      return __builtin_shufflevector(read(std::min(i, count - 1)), read(std::min(i + 4, count - 1)),
                                     0, 1, 2, 3, 4, 5, 6, 7);
    };
    const auto low = [](const Float8& a, const Float8& b) {
      return __builtin_shufflevector(a, b, 0, 8, 1, 9, 4, 12, 5, 13);
    };
    const auto high = [](const Float8& a, const Float8& b) {
      return __builtin_shufflevector(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
    };
    const Float8 rows[] = {pair(0), pair(1), pair(2), pair(3)};
    const Float8 mixed[] = {low(rows[0], rows[2]), low(rows[1], rows[3]), high(rows[0], rows[2]),
                            high(rows[1], rows[3])};
    return {{low(mixed[0], mixed[1]), high(mixed[0], mixed[1]), low(mixed[2], mixed[3]),
             high(mixed[2], mixed[3])}};
  }

  lanes::Triple point(const lanes::Triple& p) const {
    return times(frame_, p) + lanes::spread(frame_[3]);
  }

  /// For boxes under the affine maps whose twelve numbers are in `a`, `b` and `c`.
  unsigned placed(const Four& a, const Four& b, const Four& c, const lanes::Triple& low,
                  const lanes::Triple& high, int count) const {
    using lanes::Triple;
    const Triple x{a[0], a[1], a[2]};
    const Triple y{a[3], b[0], b[1]};
    const Triple z{b[2], b[3], c[0]};
    const Triple middle = (low + high) * 0.5F;
    const Triple half = (high - low) * 0.5F;
    const Triple axes[] = {times(frame_, x * half.x), times(frame_, y * half.y),
                           times(frame_, z * half.z)};
    return sift(point(x * middle.x + y * middle.y + z * middle.z + Triple{c[1], c[2], c[3]}), axes,
                count);
  }

  /// A box looks like a hexagon. It passes if a sample lies in that, and has nothing nearer yet.
  unsigned sift(const lanes::Triple& centre, const lanes::Triple* axes, int count) const {
    using namespace lanes;
    const Lens& lens = tile_.lens;
    const Float8 nearest = centre.z - abs(axes[0].z) - abs(axes[1].z) - abs(axes[2].z);
    const Float8 inverse = lens.parallel ? all(1) : 1 / centre.z;
    const Float8 scale = lens.parallel ? all(1) : 1 / nearest;
    const Float8 slope_x = centre.x * inverse;
    const Float8 slope_y = centre.y * inverse;
    const float lean = lens.parallel ? 0 : 1;
    const auto across = [&](int i) {
      return (axes[i].x - slope_x * (axes[i].z * lean)) * (scale * lens.focal_x);
    };
    const auto down = [&](int i) {
      return (axes[i].y - slope_y * (axes[i].z * lean)) * (scale * lens.focal_y);
    };
    const Triple xs{across(0), across(1), across(2)};
    const Triple ys{down(0), down(1), down(2)};
    const Float8 x = slope_x * lens.focal_x + lens.middle_x;
    const Float8 y = slope_y * lens.focal_y + lens.middle_y;
    const Float8 half_x = abs(xs.x) + abs(xs.y) + abs(xs.z) + margin_;
    const Float8 half_y = abs(ys.x) + abs(ys.y) + abs(ys.z) + margin_;
    const auto edge = [](const Float8& at, int end) {
      return to_int(clamp(at + 1, 0, float(end)));
    };
    const Int8 left = edge(x - half_x, lens.size.width);
    const Int8 top = edge(y - half_y, lens.size.height);
    const Int8 width = edge(x + half_x, lens.size.width) - left;
    const Int8 height = edge(y + half_y, lens.size.height) - top;

    Int8 open = (counting < count) & (width > 0) & (height > 0);
    Int8 passed = open & ((width > most_samples) | (height > most_samples));
    open &= ~passed;
    const Float8 areas[] = {abs(xs.y * ys.z - xs.z * ys.y), abs(xs.z * ys.x - xs.x * ys.z),
                            abs(xs.x * ys.y - xs.y * ys.x)};
    const Triple limits =
        Triple{areas[1] + areas[2], areas[2] + areas[0], areas[0] + areas[1]} +
        Triple{abs(xs.x) + abs(ys.x), abs(xs.y) + abs(ys.y), abs(xs.z) + abs(ys.z)} * margin_;
    const int stride = tile_.layer.depths.stride();
    const Int8 corner = (top * stride + left) & open;
    for (int row = 0; any(open & (height > row)); ++row) {
      const Triple terms = xs * (to_float(top + row) - y);
      for (int column = 0; any(open & (height > row) & (width > column)); ++column) {
        const Triple offsets = terms - ys * (to_float(left + column) - x);
        const Int8 within = open & (height > row) & (width > column);
        const auto depths =
            gather<Float8>(tile_.layer.depths.at(0, 0), (corner + row * stride + column) & within);
        const Int8 shows = within & (depths > nearest) & (abs(offsets.x) <= limits.x) &
                           (abs(offsets.y) <= limits.y) & (abs(offsets.z) <= limits.z);
        passed |= shows;
        open &= ~shows;
      }
    }
    return bits_of(passed);
  }

  /// A box that is wider or taller passes untested.
  static constexpr int most_samples = 4;

  const Tile& tile_;
  float margin_;
  lanes::Float4 frame_[4];
};

}  // namespace render
