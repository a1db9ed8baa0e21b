#include "scene/graph/hierarchy.hpp"

#include <bit>

namespace scene {
namespace {

using Lanes = Eigen::Array4f;
constexpr std::size_t leaf_size = 12;

/// A child or a cluster, in single precision. The fourth lane is unused.
struct Item {
  Lanes low = Lanes::Constant(INFINITY);
  Lanes high = Lanes::Constant(-INFINITY);
  Lanes area = Lanes::Zero();
  Colour colour = Colour::Zero();
};

Lanes lanes(const Vec3& v) { return {float(v.x()), float(v.y()), float(v.z()), 0}; }

Item item_of(const Placement& child) {
  if (child.primitive->empty()) return {};
  const Summary& summary = child.primitive->summary();
  const Box box = transformed(summary.box, child.transform);
  return {lanes(box.min()), lanes(box.max()),
          lanes(transformed_area(summary.area, child.transform.linear())),
          child.look.mean_of(child.primitive->mean_colour())};
}

/// The same as item_of() for every member of an affine batch, straight from the packed numbers.
void add_members(const Batch& batch, std::vector<Item>& items) {
  const Summary& summary = batch.primitive->summary();
  const Lanes centre = lanes(summary.box.center());
  const Lanes half = lanes(summary.box.sizes() / 2);
  const Lanes area = lanes(summary.area);
  for (std::size_t i = 0; i < batch.size; ++i) {
    const auto column = [&](int c) -> Eigen::Vector4f {
      return Eigen::Map<const Eigen::Vector4f>(&batch.numbers[i * 12 + 3 * c]);
    };
    Lanes middle = column(3);
    Lanes reach = Lanes::Zero();
    Lanes squares = Lanes::Zero();
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      middle += column(c).array() * centre[c];
      reach += column(c).array().abs() * half[c];
      squares += (column((c + 1) % 3).cross3(column((c + 2) % 3)).array() * area[c]).square();
    }
    items.push_back(
        {middle - reach, middle + reach, squares.sqrt(),
         batch.colours.empty() ? batch.primitive->mean_colour() : to_colour(batch.colours[i])});
  }
}

std::uint32_t spread_bits(std::uint32_t v) {
  v = (v | v << 16) & 0x030000ff;
  v = (v | v << 8) & 0x0300f00f;
  v = (v | v << 4) & 0x030c30c3;
  return (v | v << 2) & 0x09249249;
}

/// Morton code above, index below, sorted by the code.
std::vector<std::uint64_t> sorted_keys(const std::vector<Item>& items, const Box& box) {
  const Lanes origin = lanes(box.min());
  const auto scale = float(1023 / std::max(box.sizes().maxCoeff(), 1e-30));
  std::vector<std::uint64_t> keys;
  keys.reserve(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!(items[i].low[0] <= items[i].high[0])) continue;
    const Eigen::Array4i cell =
        (((items[i].low + items[i].high) / 2 - origin) * scale).max(0).min(1023).cast<int>();
    const std::uint64_t code =
        spread_bits(cell[0]) | spread_bits(cell[1]) << 1 | spread_bits(cell[2]) << 2;
    keys.push_back(code << 32 | i);
  }
  std::vector<std::uint64_t> other(keys.size());
  for (int shift = 32; shift < 62; shift += 10) {
    std::array<std::uint32_t, 1025> starts{};
    for (const std::uint64_t key : keys) ++starts[(key >> shift & 1023) + 1];
    for (std::size_t i = 1; i < starts.size(); ++i) starts[i] += starts[i - 1];
    for (const std::uint64_t key : keys) other[starts[key >> shift & 1023]++] = key;
    keys.swap(other);
  }
  return keys;
}

struct Builder {
  const std::vector<Item>& items;
  const std::vector<std::uint64_t>& keys;
  std::vector<Hierarchy::Cluster>& clusters;

  /// Cuts a range at the octants in which its codes first differ, or evenly if they are all equal.
  std::size_t split(std::size_t begin, std::size_t end, std::array<std::size_t, 9>& cuts) const {
    const std::uint64_t difference = (keys[begin] ^ keys[end - 1]) >> 32;
    const int shift = 32 + (std::max(1, int(std::bit_width(difference))) - 1) / 3 * 3;
    std::size_t count = 0;
    for (cuts[0] = begin; cuts[count] < end; ++count) {
      const std::uint64_t last = keys[cuts[count]] | ((std::uint64_t{1} << shift) - 1);
      cuts[count + 1] =
          difference == 0
              ? std::min(end, cuts[count] + (end - begin + 7) / 8)
              : std::upper_bound(keys.data() + cuts[count], keys.data() + end, last) - keys.data();
    }
    return count;
  }

  Item build(std::size_t index, std::size_t begin, std::size_t end) {
    Item all;
    float weight = 0;
    const auto add = [&](const Item& item) {
      const float own = item.area.head<3>().sum() + 1e-30F;
      all = {all.low.min(item.low), all.high.max(item.high), all.area + item.area,
             all.colour + item.colour * own};
      weight += own;
    };
    const bool leaf = end - begin <= leaf_size;
    std::size_t first = begin;
    std::size_t count = end - begin;
    if (leaf) {
      for (std::size_t i = begin; i < end; ++i) add(items[std::uint32_t(keys[i])]);
    } else {
      std::array<std::size_t, 9> cuts{};
      first = clusters.size();
      count = split(begin, end, cuts);
      clusters.resize(first + count);
      for (std::size_t i = 0; i < count; ++i) add(build(first + i, cuts[i], cuts[i + 1]));
    }
    const Lanes size = all.high - all.low;
    all.area = all.area.min(Lanes(size[1] * size[2], size[2] * size[0], size[0] * size[1], 0));
    all.colour /= weight;
    const Lanes rounding = all.low.abs().max(all.high.abs()) * 2e-7F;
    clusters[index] = {((all.low + all.high) / 2).head<3>(),
                       (size / 2 + rounding).head<3>(),
                       all.area.head<3>(),
                       to_rgba(all.colour),
                       std::uint32_t(first),
                       std::uint16_t(count),
                       leaf};
    return all;
  }
};

}  // namespace

Hierarchy::Hierarchy(const Primitive& primitive) {
  if (primitive.empty()) return;
  std::vector<Item> items;
  items.reserve(primitive.size());
  if (primitive.batch() && primitive.batch()->stride == 12) add_members(*primitive.batch(), items);
  while (items.size() < primitive.size()) items.push_back(item_of(primitive.child(items.size())));
  const std::vector<std::uint64_t> keys = sorted_keys(items, primitive.summary().box);
  if (keys.empty()) return;
  clusters.resize(1);
  Builder{items, keys, clusters}.build(0, 0, keys.size());
  clusters.shrink_to_fit();
  order.assign(keys.begin(), keys.end());
}

}  // namespace scene
