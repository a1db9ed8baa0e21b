#include "scene/motion/skeleton.hpp"

#include <unordered_map>
#include <unsupported/Eigen/BVH>

namespace scene {
namespace {

using Axis = std::pair<Vec3, Vec3>;

/// The middles of the mesh where its texture begins and where it ends, along the texture's height.
Axis ends_of_texture(const Mesh& mesh) {
  Box first;
  Box last;
  for (std::size_t i = 0; i < mesh.texture_coordinates.size(); ++i) {
    if (mesh.texture_coordinates[i].y() == 0) first.extend(mesh.positions[i].cast<double>());
    if (mesh.texture_coordinates[i].y() == 1) last.extend(mesh.positions[i].cast<double>());
  }
  if (first.isEmpty() || last.isEmpty()) return {Vec3::Zero(), Vec3::Zero()};
  return {first.center(), last.center()};
}

/// Stems and leaves stand on their origins, and curved ones end where their texture does. Built-in
/// shapes lie round their origins, along y.
Axis axis_of(const Primitive& shape) {
  const Box& box = shape.summary().box;
  const Solid solid = shape.mesh()->solid;
  const Vec3 centre = box.center();
  const double tolerance = 1e-4 * box.diagonal().norm();
  if (solid == Solid::sphere || solid == Solid::cube) return {centre, centre};
  if (centre.norm() <= tolerance || box.exteriorDistance(Vec3::Zero()) >= tolerance)
    return {{centre.x(), box.min().y(), centre.z()}, {centre.x(), box.max().y(), centre.z()}};
  if (const auto [foot, tip] = ends_of_texture(*shape.mesh());
      foot.norm() < tolerance && tip.norm() > tolerance)
    return {Vec3::Zero(), tip};
  // A rod's round ends reach beyond its length of 1.
  const bool is_rod = std::hypot(centre.x(), centre.z()) < tolerance && box.max().y() >= 1 &&
                      (box.min().y() < 0 || box.max().y() == 1);
  return {Vec3::Zero(), is_rod ? Vec3::UnitY() : Vec3(2 * centre)};
}

Skeleton::Bone bone_of(const Group::Child& part, const Axis& axis) {
  Skeleton::Bone bone{axis.first, axis.second};
  bone.jointed = true;
  if (part.primitive->mesh()->solid == Solid::cube) {
    // Only a slender one is a stem.
    const Vec3 sides = part.parent_from_child.linear().colwise().norm();
    int longest = 0;
    const double length = sides.maxCoeff(&longest);
    bone.jointed = length > sides.sum() - length;
    if (bone.jointed) bone.own_foot = -(bone.own_tip = Vec3::Unit(longest) / 2);
  }
  bone.foot = part.parent_from_child * bone.own_foot;
  bone.tip = part.parent_from_child * bone.own_tip;
  return bone;
}

/// For Eigen::BVMinimize, which gives the names.
struct NearestAxis {
  using Scalar = double;
  static constexpr double far = std::numeric_limits<double>::infinity();

  const std::vector<Skeleton::Bone>& bones;
  std::size_t self;
  double reach;
  std::size_t best = Skeleton::none;
  double gap = far;
  double share = 1;
  /// Thousands of parts may lie on one spot.
  int tries_left = 200;

  double minimumOnVolume(const Box& box) const {
    const double distance = box.exteriorDistance(bones[self].foot);
    return tries_left > 0 && distance < reach ? distance : far;
  }
  double minimumOnObject(std::size_t other) {
    --tries_left;
    const Vec3 axis = bones[other].tip - bones[other].foot;
    const Vec3 offset = bones[self].foot - bones[other].foot;
    const double along = std::min(offset.dot(axis) / axis.squaredNorm(), 1.0);
    // What only shares its foot is a sibling. Of several that touch it, an earlier one bore it.
    if (other == self || !(along > 1e-3)) return far;
    const double distance = (offset - along * axis).norm() + (other > self ? 1e-3 * reach : 0);
    if (distance >= std::min(gap, reach)) return far;
    best = other;
    share = along;
    return gap = distance;
  }
};

}  // namespace

Skeleton::Skeleton(std::span<const Group::Child> parts) {
  bones.reserve(parts.size());
  std::unordered_map<const Primitive*, Axis> axes;
  for (const Group::Child& part : parts) {
    const auto [entry, is_new] = axes.try_emplace(part.primitive.get());
    if (is_new) entry->second = axis_of(*part.primitive);
    bones.push_back(bone_of(part, entry->second));
  }
  cut_rings(find_parents(parts));
  for (std::size_t i = 0; i < bones.size(); ++i)
    (bones[i].parent == none ? roots : bones[bones[i].parent].children).push_back(i);
  order = roots;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::vector<std::size_t>& children = bones[order[i]].children;
    order.insert(order.end(), children.begin(), children.end());
  }
}

/// Returns how far each foot is from its parent.
std::vector<double> Skeleton::find_parents(std::span<const Group::Child> parts) {
  std::vector<std::size_t> axes;
  std::vector<Box> boxes;
  for (std::size_t i = 0; i < bones.size(); ++i) {
    if (bones[i].foot == bones[i].tip) continue;
    axes.push_back(i);
    boxes.push_back(Box(bones[i].foot).extend(bones[i].tip));
  }
  std::vector<double> gaps(bones.size());
  if (axes.empty()) return gaps;
  const Eigen::KdBVH<double, 3, std::size_t> tree(axes.begin(), axes.end(), boxes.begin(),
                                                  boxes.end());
  for (std::size_t i = 0; i < bones.size(); ++i) {
    if (!bones[i].jointed) continue;
    const Box box = transformed(parts[i].primitive->summary().box, parts[i].parent_from_child);
    NearestAxis nearest{bones, i, 0.6 * box.diagonal().norm()};
    Eigen::BVMinimize(tree, nearest);
    bones[i].parent = nearest.best;
    bones[i].share = nearest.share;
    gaps[i] = nearest.gap;
  }
  return gaps;
}

/// Parents may lead round in a ring, as in a closed curve. It is opened at its widest gap.
void Skeleton::cut_rings(const std::vector<double>& gaps) {
  std::vector<std::size_t> reached_from(bones.size(), none);
  for (std::size_t start = 0; start < bones.size(); ++start) {
    std::size_t at = start;
    for (; at != none && reached_from[at] == none; at = bones[at].parent) reached_from[at] = start;
    if (at == none || reached_from[at] != start) continue;
    std::size_t widest = at;
    for (std::size_t i = bones[at].parent; i != at; i = bones[i].parent) {
      if (gaps[i] > gaps[widest]) widest = i;
    }
    bones[widest].parent = none;
  }
}

Vec3 Skeleton::anchor(std::size_t bone, const Affine& world_from_parent) const {
  const Bone& parent = bones[bones[bone].parent];
  return world_from_parent *
         (parent.own_foot + bones[bone].share * (parent.own_tip - parent.own_foot));
}

}  // namespace scene
