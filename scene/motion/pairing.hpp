#pragma once

#include "scene/motion/skeleton.hpp"

namespace scene {

/// One of the two scenes of a transition.
struct Figure {
  explicit Figure(std::vector<Group::Child> all);

  /// Where each part is in the other scene: as its partner is, or shrunk into the place that it
  /// grows from. Blending the two linearly keeps every part on its parent.
  std::vector<Affine> places_in(const Figure& other) const;

  std::vector<Group::Child> parts;
  Skeleton skeleton;
  /// The index of the same part in the other scene, or Skeleton::none.
  std::vector<std::size_t> partners;
  /// Whether it only lengthens a stem, and so keeps its width while it grows.
  std::vector<bool> inserted;
};

/// Finds the partners. Scenes of one build are paired in order. Otherwise roots are paired by
/// place and size, and then the children of partners by their directions.
void pair_up(Figure& old, Figure& fresh);

}  // namespace scene
