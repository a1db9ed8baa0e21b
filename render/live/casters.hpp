#pragma once

#include <unordered_map>
#include <unordered_set>

#include "scene/graph/primitive.hpp"

namespace render {

/// A scene as a list of its largest pieces, each with a fingerprint of its content and place, so
/// that what stands still can be told from what moves.
class Casters {
 public:
  using Prints = std::unordered_set<std::uint64_t>;

  void update(const scene::PrimitivePtr& root);

  const Prints& all() const { return all_; }
  /// Those that have not changed for some updates.
  const Prints& steady() const { return steady_; }
  /// A primitive of the pieces for which `wanted` holds.
  scene::PrimitivePtr group(const std::function<bool(std::uint64_t)>& wanted) const;

 private:
  struct Piece {
    scene::Group::Child child;
    std::uint64_t print;
  };
  /// It keeps the primitive, and so its children, whose addresses went into the print.
  struct Known {
    scene::PrimitivePtr primitive;
    int age = 0;
  };

  scene::PrimitivePtr root_;
  std::vector<Piece> pieces_;
  std::unordered_map<std::uint64_t, Known> known_;
  Prints all_;
  Prints steady_;
};

}  // namespace render
