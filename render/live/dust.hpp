#pragma once

#include "scene/graph/hierarchy.hpp"

namespace render {

/// The members of a batch as points with a size, packed in the order of its hierarchy. Where
/// members are smaller than the space between two samples, a preview runs through these in place
/// of the last clusters, which is several times as quick.
struct Dust {
  explicit Dust(const scene::Primitive& batch);

  /// Eight members, in one line of the processor's cache.
  struct alignas(64) Block {
    using Numbers = std::array<std::uint16_t, 8>;
    /// A member's centre is `origin + unit * (x, y, z)`.
    std::array<Numbers, 3> places;
    /// In the same unit: the side of a square that is as large as the member ever looks, and not
    /// much shorter than it.
    Numbers sides;
  };

  std::vector<Block> blocks;
  scene::Vec3 origin;
  double unit = 1;
  /// For each cluster: where its members begin and end.
  std::vector<std::array<std::uint32_t, 2>> ranges;
};

}  // namespace render
