#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// Which part grows out of which, told from where they stand: the parent of a part is the one whose
/// axis passes nearest to its foot. Stout cubes, and parts that touch nothing, are roots.
class Skeleton {
 public:
  static constexpr std::size_t none = SIZE_MAX;

  struct Bone {
    /// The ends of its axis, in its own frame and in the world.
    Vec3 own_foot;
    Vec3 own_tip;
    Vec3 foot;
    Vec3 tip;
    bool jointed = false;
    std::size_t parent = none;
    /// Where it stands on the parent's axis, from 0 to 1.
    double share = 1;
    std::vector<std::size_t> children;
  };

  /// The parts are meshes.
  explicit Skeleton(std::span<const Group::Child> parts);

  /// Where the bone would stand, were its parent placed so.
  Vec3 anchor(std::size_t bone, const Affine& world_from_parent) const;

  std::vector<Bone> bones;
  std::vector<std::size_t> roots;
  /// Every bone, each after its parent.
  std::vector<std::size_t> order;

 private:
  std::vector<double> find_parents(std::span<const Group::Child> parts);
  void cut_rings(const std::vector<double>& gaps);
};

}  // namespace scene
