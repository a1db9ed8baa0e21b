#include "scene/motion/transition.hpp"

#include <map>

namespace scene {

namespace {

std::vector<Group::Child> parts_of(const Primitive& root) {
  std::vector<Group::Child> parts;
  std::map<std::pair<const Material*, Rgba>, MaterialPtr> materials;
  for_each_part({&root}, [&](const Placement& part) {
    const Look& look = part.look;
    Coat coat{.amount = look.material != nullptr ? 1 : amount_of(look.keep)};
    if (coat.amount > 0) {
      const Colour colour = look.material != nullptr ? look.diffuse_of(*look.material)
                                                     : Colour(look.add / coat.amount);
      MaterialPtr& material = materials[{look.material, to_rgba(colour)}];
      if (!material) {
        Material painted = look.material_of(*default_material());
        painted.diffuse = colour;
        material = std::make_shared<Material>(std::move(painted));
      }
      coat.material = material;
    }
    parts.push_back({part.primitive->shared_from_this(), part.transform, coat});
  });
  return parts;
}

/// A part's size to within a factor of two, and the cell of that size in which it lies.
std::array<double, 4> cell_of(const Group::Child& part) {
  const Box box = transformed(part.primitive->summary().box, part.parent_from_child);
  const double level = std::round(std::log2(std::max(box.diagonal().norm(), 1e-30)));
  const Vec3 cell = (box.center() / std::exp2(level - 1)).array().round();
  return {level, cell.x(), cell.y(), cell.z()};
}

/// Shrunk to its own origin if that lies in it, as the foot of a stem does, and else to its middle.
Affine vanished(const Group::Child& part) {
  const Box& box = part.primitive->summary().box;
  const Vec3 point = box.exteriorDistance(Vec3::Zero()) < 1e-6 ? Vec3::Zero() : box.center().eval();
  return translation(part.parent_from_child * point) * scaling(Vec3::Zero());
}

}  // namespace

Transition::Transition(PrimitivePtr from, PrimitivePtr to)
    : from_(std::move(from)), to_(std::move(to)) {
  if (std::max(from_->summary().parts, to_->summary().parts) > max_parts) return;
  const std::vector<Group::Child> old = parts_of(*from_);
  const std::vector<Group::Child> fresh = parts_of(*to_);
  std::multimap<std::array<double, 4>, const Group::Child*> unpaired;
  for (std::size_t i = 0; old.size() != fresh.size() && i < old.size(); ++i)
    unpaired.emplace(cell_of(old[i]), &old[i]);
  for (std::size_t i = 0; i < fresh.size(); ++i) {
    Move& move = moves_.emplace_back(
        Move{fresh[i], old.size() == fresh.size() ? old[i].parent_from_child : vanished(fresh[i])});
    const auto cell = cell_of(fresh[i]);
    if (const auto partner = unpaired.lower_bound(cell);
        partner != unpaired.end() && partner->first == cell) {
      move.start = partner->second->parent_from_child;
      unpaired.erase(partner);
    }
  }
  for (const auto& [cell, part] : unpaired)
    moves_.push_back({{part->primitive, vanished(*part), part->coat}, part->parent_from_child});
}

PrimitivePtr Transition::at(double fraction) const {
  if (moves_.empty() || fraction >= 1) return to_;
  if (fraction <= 0) return from_;
  const double eased = fraction * (2 - fraction);
  Group group;
  group.children.reserve(moves_.size());
  for (const Move& move : moves_) {
    Affine& place = group.children.emplace_back(move.part).parent_from_child;
    place.matrix() = move.start.matrix() + eased * (place.matrix() - move.start.matrix());
  }
  return make_primitive("", std::move(group));
}

}  // namespace scene
