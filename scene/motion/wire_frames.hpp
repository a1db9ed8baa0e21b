#pragma once

#include <unordered_map>

#include "scene/graph/primitive.hpp"

namespace scene {

/// Makes the wire-frame style out of geometry, so that every renderer and export has it. Any thread
/// may ask.
class WireFrames {
 public:
  /// The same graph, with thin rods along the edges in place of each mesh. Edges within a flat face
  /// are left out. Meshes past the first 300,000 triangles stay solid.
  PrimitivePtr of(const PrimitivePtr& root);

 private:
  struct Entry {
    std::weak_ptr<const Primitive> solid;
    /// Null if that is shown as it is.
    PrimitivePtr wired;
  };

  /// Null if it has yet to be made.
  PrimitivePtr known(const PrimitivePtr& solid) const;
  PrimitivePtr make(const Primitive& solid);

  std::mutex mutex_;
  std::unordered_map<const Primitive*, Entry> entries_;
  std::size_t size_after_sweep_ = 0;
  std::size_t triangles_ = 0;
};

}  // namespace scene
