#pragma once

#include <bit>

#include "render/live/dust.hpp"
#include "render/live/parts.hpp"

namespace render {

/// Draws members of a batch as specks. Eight at a time are held against the samples next to their
/// centres, and only the few that may show there are read from the batch.
class Specks {
 public:
  static constexpr std::uint32_t most = 1024;

  /// `gloss` is that of all members.
  Specks(Tile& tile, const Node& node, const Detail& detail, int gloss)
      : tile_(tile),
        node_(node),
        batch_(*node.primitive->batch()),
        gloss_(gloss),
        pen_(std::min(1.F, detail.pen * detail.pixel)),
        are_cubes_(batch_.primitive->mesh()->solid == scene::Solid::cube) {
    for (int i = 0; i < 4; ++i) frame_[i] = lanes::narrow(node.frame.columns[i]);
    const lanes::Float4& centre = node.footprint.centre;
    sight_ = tile.lens.parallel ? lanes::Float4{0, 0, 1} : centre / centre[2];
  }

  /// Draws those of the dust's range, of at most `most`, that are small enough. The indices of the
  /// others go into `large`, and their number is returned.
  int draw(std::uint32_t begin, std::uint32_t end, std::uint32_t* large) {
    using namespace lanes;
    using Short8 [[gnu::vector_size(16)]] = std::uint16_t;
    const Dust& dust = *node_.dust;
    const Lens lens = tile_.lens;
    Float4 frame[] = {frame_[0], frame_[1], frame_[2], frame_[3]};
    float stretch = 0;
    for (int i = 0; i < 3; ++i) {
      frame[3] += frame[i] * float(dust.origin[i]);
      stretch = std::max(stretch, std::sqrt(dot(frame[i], frame[i])) * float(dust.unit));
      frame[i] *= float(dust.unit);
    }
    int large_count = 0;
    const std::uint32_t low = begin / 8;
    const std::uint32_t high = (end - 1) / 8;
    const auto depth_of = [&](std::uint32_t block) {
      const auto& places = dust.blocks[block].places;
      return frame[0][2] * float(places[0][0]) + frame[1][2] * float(places[1][0]) +
             frame[2][2] * float(places[2][0]);
    };
    for (std::uint32_t block = low; block <= high; ++block) __builtin_prefetch(&dust.blocks[block]);
    const bool backwards = depth_of(high) < depth_of(low);
    for (std::uint32_t n = low; n <= high; ++n) {
      const std::uint32_t first = 8 * (backwards ? high + low - n : n);
      const Dust::Block& block = dust.blocks[first / 8];
      const auto eight = [](const Dust::Block::Numbers& numbers) {
        return to_float(__builtin_convertvector(load<Short8>(numbers.data()), Int8));
      };
      const Triple centre =
          times(frame, {eight(block.places[0]), eight(block.places[1]), eight(block.places[2])}) +
          spread(frame[3]);
      const Float8 half = eight(block.sides) * (stretch / 2);
      const Float8 inverse = lens.parallel ? all(1) : 1 / centre.z;
      const Float8 reach = half * inverse * lens.focal_y;
      const Int8 there = (counting < int(end - first)) & (counting >= int(begin - first));
      const Int8 small = reach <= 1;
      const std::uint32_t* indices = &node_.hierarchy->order[first];
      offer({centre.x * inverse * lens.focal_x + lens.middle_x,
             centre.y * inverse * lens.focal_y + lens.middle_y, centre.z},
            there & small ? max(reach, all(pen_ / 2)) : Float8{}, centre.z - half, indices);
      for (unsigned bits = bits_of(there & ~small); bits != 0; bits &= bits - 1)
        large[large_count++] = indices[std::countr_zero(bits)];
      if (count_ >= patience) flush();
    }
    flush();
    tile_.steps += (end - begin) / 4;
    return large_count;
  }

 private:
  /// So many specks wait while their members are fetched from memory.
  static constexpr int patience = 24;

  struct Speck {
    std::uint32_t index;
    /// The sample, counted from the tile's first.
    int at;
    /// In samples, from the member's centre to there.
    float right, down;
    float depth, nearest;
  };

  /// The centres are in samples and depth, and no reach is more than a sample.
  void offer(const lanes::Triple& centre, const lanes::Float8& reach, const lanes::Float8& nearest,
             const std::uint32_t* indices) {
    using namespace lanes;
    const auto last_column = float(tile_.lens.size.width - 1);
    const auto last_row = float(tile_.lens.size.height - 1);
    const auto at_sample = [&](const Float8& column, const Float8& row) {
      const Float8 right = column - centre.x;
      const Float8 down = row - centre.y;
      const Int8 close = max(abs(right), abs(down)) < reach;
      const Int8 at = to_int(row) * tile_.layer.depths.stride() + to_int(column);
      const Int8 shows = close & (nearest < gather<Float8>(tile_.layer.depths.at(0, 0), at));
      for (unsigned bits = bits_of(shows); bits != 0; bits &= bits - 1) {
        const int i = std::countr_zero(bits);
        specks_[count_++] = {indices[i], at[i], right[i], down[i], centre.z[i], nearest[i]};
        const float* numbers = &batch_.numbers[batch_.stride * indices[i]];
        __builtin_prefetch(numbers);
        __builtin_prefetch(numbers + batch_.stride * 2 / 3);
        if (!batch_.colours.empty()) __builtin_prefetch(&batch_.colours[indices[i]]);
      }
    };
    const Float8 column = to_float(to_int(clamp(centre.x + 0.5F, 0, last_column)));
    const Float8 row = to_float(to_int(clamp(centre.y + 0.5F, 0, last_row)));
    at_sample(column, row);
    if (!any((reach > 0.5F) & (reach > 1 - max(abs(centre.x - column), abs(centre.y - row)))))
      return;
    const Float8 next_column = clamp(centre.x > column ? column + 1 : column - 1, 0, last_column);
    const Float8 next_row = clamp(centre.y > row ? row + 1 : row - 1, 0, last_row);
    at_sample(next_column, row);
    at_sample(column, next_row);
    at_sample(next_column, next_row);
  }

  void flush() {
    tile_.steps += std::uint64_t{4} * count_;
    for (const Speck& speck : std::span(specks_, std::exchange(count_, 0))) put(speck);
  }

  /// A cube is met by a ray. Another shape takes the sample as often as it would by its area, and
  /// shows each of its sides as often as that would be met.
  void put(const Speck& speck) {
    using namespace lanes;
    Layer& layer = tile_.layer;
    float& depth_there = layer.depths.at(0, 0)[speck.at];
    if (!(speck.nearest < depth_there)) return;
    const float scale = tile_.lens.parallel ? tile_.lens.focal_y : tile_.lens.focal_y / speck.depth;
    Float4 axes[] = {frame_[0], frame_[1], frame_[2]};
    for (int i = 0; i < 3 && batch_.stride == 12; ++i) {
      const float* c = &batch_.numbers[speck.index * batch_.stride + std::size_t{3} * i];
      axes[i] = frame_[0] * c[0] + frame_[1] * c[1] + frame_[2] * c[2];
    }
    for (Float4& axis : axes) axis *= scale;
    const Float4 faces[] = {cross(axes[1], axes[2]), cross(axes[2], axes[0]),
                            cross(axes[0], axes[1])};
    const auto across = [&](int i) { return Float4{faces[0][i], faces[1][i], faces[2][i]}; };
    const Float4 seen = across(0) * sight_[0] + across(1) * sight_[1] + across(2);
    const scene::Primitive& shape = *batch_.primitive;
    const scene::Vec3& own = shape.summary().area;
    const Float4 areas = abs(seen) * Float4{float(own[0]), float(own[1]), float(own[2])};
    const float sum = areas[0] + areas[1] + areas[2];
    const scene::Colour colour =
        node_.look.mean_of(batch_.colours.empty() ? shape.mean_colour()
                                                  : scene::to_colour(batch_.colours[speck.index]));
    float depth = 0;
    int face = 0;
    if (are_cubes_ && sum > pen_ * pen_ && colour[3] > 0.98F) {
      const Float4 inverse = 1 / (seen + 1e-20F);
      const Float4 middle = (across(0) * speck.right + across(1) * speck.down) * -inverse;
      const Float4 half = abs(inverse * dot(faces[0], axes[0])) / 2;
      const Float4 enter = middle - half;
      const Float4 leave = middle + half;
      const float distance = max(enter[0], max(enter[1], enter[2]));
      if (!(distance <= min(leave[0], min(leave[1], leave[2])))) return;
      depth = speck.depth + distance / scale;
      face = distance == enter[0] ? 0 : distance == enter[1] ? 1 : 2;
    } else {
      const float off = 2 * std::max(std::abs(speck.right), std::abs(speck.down));
      const float area = std::max(are_cubes_ ? sum : std::sqrt(dot(areas, areas)), pen_ * pen_);
      if (off * off >= area * colour[3]) return;
      depth = 0.4F * speck.depth + 0.6F * speck.nearest;
      const float choice = float(speck.index * 2654435761U >> 8) * 0x1p-24F * sum;
      face = int(choice > areas[0]) + int(choice > areas[0] + areas[1]);
    }
    if (!(depth < depth_there)) return;
    depth_there = depth;
    if (tile_.depth_only) return;
    layer.colours.at(0, 0)[speck.at] = pack_colour(load<Float4>(colour.data())) | gloss_ << 24;
    layer.normals.at(0, 0)[speck.at] = pack_normal(faces[face] * -seen[face]);
  }

  Tile& tile_;
  const Node& node_;
  const scene::Batch& batch_;
  int gloss_;
  /// In samples.
  float pen_;
  bool are_cubes_;
  lanes::Float4 frame_[4];
  lanes::Float4 sight_;
  /// Eight members may each add four.
  Speck specks_[patience + 32];
  int count_ = 0;
};

}  // namespace render
