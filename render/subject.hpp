#pragma once

#include "scene/graph/primitive.hpp"

namespace render {

/// A part that a scene stands on or in front of: a floor, a wall, a pedestal or a dome.
struct Backdrop {
  scene::Vec3 centre;
  /// The edges of its box, as columns, the longest first.
  scene::Mat3 edges;

  bool is_plate() const { return edges.col(2).norm() <= 0.15 * edges.col(1).norm(); }
};

/// A scene, told apart into what it shows and what it is shown against.
///
/// Backdrops are a few plain parts that are far larger than all the others together. So a sea that
/// ends with its land, a table with its legs, and a plate that is alone belong to the subject.
class Subject {
 public:
  /// Looks at a bounded number of parts. The root must outlive this.
  explicit Subject(const scene::Primitive& root);

  /// The scene without its backdrops.
  const scene::Primitive& parts() const { return trimmed_ ? *trimmed_ : *root_; }
  const std::vector<Backdrop>& backdrops() const { return backdrops_; }

  /// A unit vector from the subject, as like `way` as it can be without meeting a backdrop within
  /// `distance` times the subject's size.
  scene::Vec3 open_way(scene::Vec3 way, double distance) const;

 private:
  const scene::Primitive* root_;
  scene::PrimitivePtr trimmed_;
  std::vector<Backdrop> backdrops_;
};

}  // namespace render
