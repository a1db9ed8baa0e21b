#include "scene/graph/hierarchy.hpp"

#include <bit>
#include <cassert>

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

/// Makes the items when they are asked for: held for all children, they would outweigh the batch.
class Items {
 public:
  explicit Items(const Primitive& primitive) : primitive_(primitive), batch_(primitive.batch()) {
    if (batch_ == nullptr) return;
    const Summary& summary = batch_->primitive->summary();
    centre_ = lanes(summary.box.center());
    half_ = lanes(summary.box.sizes() / 2);
    area_ = lanes(summary.area);
  }

  /// The middle of a child's box, or nothing if it has none.
  std::optional<Lanes> middle(std::size_t i) const {
    if (batch_ == nullptr) {
      const Group::Child& child = primitive_.group()->children[i];
      if (child.primitive->empty()) return std::nullopt;
      return lanes(child.parent_from_child * child.primitive->summary().box.center().eval());
    }
    if (batch_->stride == 3) return column(i, 0).array() + centre_;
    return (column(i, 3) + column(i, 0) * centre_[0] + column(i, 1) * centre_[1] +
            column(i, 2) * centre_[2])
        .array();
  }

  /// As item_of(), but for a batch straight from the packed numbers.
  Item operator[](std::size_t i) const {
    if (batch_ == nullptr) return item_of(primitive_.child(i));
    const Lanes centre = *middle(i);
    const Colour colour =
        batch_->colours.empty() ? batch_->primitive->mean_colour() : to_colour(batch_->colours[i]);
    if (batch_->stride == 3) return {centre - half_, centre + half_, area_, colour};
    Lanes reach = Lanes::Zero();
    Lanes squares = Lanes::Zero();
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      reach += column(i, c).array().abs() * half_[c];
      squares +=
          (column(i, (c + 1) % 3).cross3(column(i, (c + 2) % 3)).array() * area_[c]).square();
    }
    return {centre - reach, centre + reach, squares.sqrt(), colour};
  }

 private:
  Eigen::Vector4f column(std::size_t i, int c) const {
    return Eigen::Map<const Eigen::Vector4f>(
        &batch_->numbers[i * batch_->stride + 3 * std::size_t(c)]);
  }

  const Primitive& primitive_;
  const Batch* batch_;
  Lanes centre_ = Lanes::Zero();
  Lanes half_ = Lanes::Zero();
  Lanes area_ = Lanes::Zero();
};

std::uint32_t spread_bits(std::uint32_t v) {
  v = (v | v << 16) & 0x030000ff;
  v = (v | v << 8) & 0x0300f00f;
  v = (v | v << 4) & 0x030c30c3;
  return (v | v << 2) & 0x09249249;
}

/// Morton code above, index below, sorted by the code.
std::vector<std::uint64_t> sorted_keys(const Items& items, std::size_t size, const Box& box) {
  const Lanes origin = lanes(box.min());
  const auto scale = float(1023 / std::max(box.sizes().maxCoeff(), 1e-30));
  std::vector<std::uint64_t> keys;
  keys.reserve(size);
  for (std::size_t i = 0; i < size; ++i) {
    const std::optional<Lanes> middle = items.middle(i);
    if (!middle || middle->head<3>().isNaN().any()) continue;
    const Eigen::Array4i cell = ((*middle - origin) * scale).max(0).min(1023).cast<int>();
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

/// The shape of the tree: for each cluster that is no leaf, depth first, where its children end.
struct Planner {
  const std::vector<std::uint64_t>& keys;
  std::vector<std::uint32_t> ends;

  /// Cuts a range at the octants in which its codes first differ, or into full subtrees if none do.
  std::size_t split(std::size_t begin, std::size_t end, std::array<std::size_t, 9>& cuts) const {
    const std::uint64_t difference = (keys[begin] ^ keys[end - 1]) >> 32;
    const int shift = 32 + (std::max(1, int(std::bit_width(difference))) - 1) / 3 * 3;
    std::size_t piece = leaf_size;
    while (difference == 0 && piece * 8 < end - begin) piece *= 8;
    std::size_t count = 0;
    for (cuts[0] = begin; cuts[count] < end; ++count) {
      const std::uint64_t last = keys[cuts[count]] | ((std::uint64_t{1} << shift) - 1);
      cuts[count + 1] =
          difference == 0
              ? std::min(end, cuts[count] + piece)
              : std::upper_bound(keys.data() + cuts[count], keys.data() + end, last) - keys.data();
    }
    return join_small(cuts, count);
  }

  /// Neighbours with few children share a leaf, or clusters could be as many as the children.
  static std::size_t join_small(std::array<std::size_t, 9>& cuts, std::size_t count) {
    std::size_t kept = 1;
    for (std::size_t i = 1; i < count; ++i) {
      if (cuts[i + 1] - cuts[kept - 1] > leaf_size) cuts[kept++] = cuts[i];
    }
    cuts[kept] = cuts[count];
    assert(kept > 1);
    return kept;
  }

  /// Children in a line split in two, which would make as many inner clusters as leaves.
  std::size_t split_halves(std::array<std::size_t, 9>& cuts) const {
    std::size_t count = 0;
    for (const auto& [begin, end] : {std::pair(cuts[0], cuts[1]), std::pair(cuts[1], cuts[2])}) {
      std::array<std::size_t, 9> inner{};
      if (end - begin > leaf_size && split(begin, end, inner) == 2) cuts[++count] = inner[1];
      cuts[++count] = end;
    }
    return count;
  }

  void plan(std::size_t begin, std::size_t end) {
    if (end - begin <= leaf_size) return;
    std::array<std::size_t, 9> cuts{};
    std::size_t count = split(begin, end, cuts);
    if (count == 2) count = split_halves(cuts);
    for (std::size_t i = 1; i <= count; ++i) ends.push_back(std::uint32_t(cuts[i]));
    for (std::size_t i = 0; i < count; ++i) plan(cuts[i], cuts[i + 1]);
  }
};

/// Clusters are numbered as they were planned: cluster `i` ends at `ends[i - 1]`.
struct Builder {
  const Items& items;
  const std::vector<std::uint32_t>& order;
  const std::vector<std::uint32_t>& ends;
  std::vector<Hierarchy::Cluster>& clusters;
  std::size_t next = 1;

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
      for (std::size_t i = begin; i < end; ++i) add(items[order[i]]);
    } else {
      first = next;
      while (ends[next - 1] != end) ++next;
      ++next;
      count = next - first;
      for (std::size_t i = first; i < first + count; ++i)
        add(build(i, i == first ? begin : ends[i - 2], ends[i - 1]));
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
  const Items items(primitive);
  std::vector<std::uint32_t> ends;
  {
    // The keys are gone before the clusters come.
    const auto keys = sorted_keys(items, primitive.size(), primitive.summary().box);
    if (keys.empty()) return;
    Planner planner{keys};
    planner.plan(0, keys.size());
    ends = std::move(planner.ends);
    order.assign(keys.begin(), keys.end());
  }
  clusters.resize(1 + ends.size());
  Builder builder{items, order, ends, clusters};
  builder.build(0, 0, order.size());
  assert(builder.next == clusters.size());
}

std::size_t Hierarchy::bytes_for(std::size_t children) {
  if (children <= worthwhile) return 0;
  // It keeps 4 bytes a child for the order, and 10 for the clusters. Sorting takes 16, which
  // matters only for large ones, since each thread builds one at a time.
  return children * (children > 65536 ? 17 : 14);
}

}  // namespace scene
