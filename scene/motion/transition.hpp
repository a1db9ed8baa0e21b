#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// From one derivation to the next: parts that stay glide, new ones grow and old ones shrink.
/// With equally many parts, they are paired in order; otherwise by place and size.
class Transition {
 public:
  /// Larger scenes change at once.
  static constexpr std::size_t max_parts = 20000;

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
