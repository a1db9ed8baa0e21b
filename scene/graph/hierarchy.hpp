#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// An octree over the children of a wide group or a batch, so that a walk can treat a cluster of
/// them as it treats a combined primitive. Built from Morton codes (Lauterbach et al., 2009).
struct Hierarchy {
  /// A group with at most this many children is walked without one.
  static constexpr std::size_t worthwhile = 32;

  struct Cluster {
    /// Its box, in the frame of the primitive.
    Vec3f centre;
    Vec3f half;
    /// As Summary::area.
    Vec3f area;
    Rgba colour;
    /// A range of `order` if it is a leaf, else of `clusters`.
    std::uint32_t first = 0;
    std::uint16_t count = 0;
    bool leaf = false;
  };

  explicit Hierarchy(const Primitive& primitive);
  /// What one over so many children takes, also while it is built.
  static std::size_t bytes_for(std::size_t children);

  /// The root comes first. Empty if no child has anything to show.
  std::vector<Cluster> clusters;
  /// Indices of children.
  std::vector<std::uint32_t> order;
};

}  // namespace scene
