#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// From one derivation to the next: parts that stay glide, new ones grow and old ones shrink.
/// A part stays on the one that it grows from, so a plant is connected at every moment.
class Transition {
 public:
  /// Larger scenes change at once, and so do plants whose limbs are joined into large meshes.
  static constexpr std::size_t max_parts = 100'000;

  Transition(PrimitivePtr from, PrimitivePtr to);

  /// The fraction runs from 0 to 1.
  PrimitivePtr at(double fraction) const;

 private:
  struct Move {
    Group::Child part;
    Affine start;
  };

  PrimitivePtr from_;
  PrimitivePtr to_;
  std::vector<Move> moves_;
};

}  // namespace scene
