#include "scene/motion/transition.hpp"

#include <map>
#include <set>

#include "scene/motion/pairing.hpp"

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

/// A mark for each mesh that may hold many smooth limbs: it is large, made for a texture, and
/// neither turned nor scaled. Where its limbs run cannot be told, so nothing can grow from them.
std::set<std::pair<Count, double>> limb_meshes(const std::vector<Group::Child>& parts) {
  std::set<std::pair<Count, double>> marks;
  for (const Group::Child& part : parts) {
    const Mesh& mesh = *part.primitive->mesh();
    const Summary& summary = part.primitive->summary();
    if (mesh.solid == Solid::none && summary.triangles > 100 && !mesh.texture_coordinates.empty() &&
        part.parent_from_child.linear().isIdentity(0))
      marks.emplace(summary.triangles, summary.box.sizes().sum());
  }
  return marks;
}

}  // namespace

Transition::Transition(PrimitivePtr from, PrimitivePtr to)
    : from_(std::move(from)), to_(std::move(to)) {
  if (std::max(from_->summary().parts, to_->summary().parts) > max_parts) return;
  std::vector<Group::Child> before = parts_of(*from_);
  std::vector<Group::Child> after = parts_of(*to_);
  if (std::max(before.size(), after.size()) > 1 && limb_meshes(before) != limb_meshes(after))
    return;
  Figure old(std::move(before));
  Figure fresh(std::move(after));
  pair_up(old, fresh);
  const std::vector<Affine> starts = fresh.places_in(old);
  const std::vector<Affine> ends = old.places_in(fresh);
  for (std::size_t i = 0; i < starts.size(); ++i) moves_.push_back({fresh.parts[i], starts[i]});
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const Group::Child& part = old.parts[i];
    if (old.partners[i] == Skeleton::none)
      moves_.push_back({{part.primitive, ends[i], part.coat}, part.parent_from_child});
  }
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
