#include "scene/motion/cast.hpp"

#include <fnmatch.h>

namespace scene {

namespace {

using Property = Constraint::Property;

/// What the constraints make of one actor. It turns and scales about its own origin.
struct Pose {
  std::optional<Vec3> position;
  Vec3 shift = Vec3::Zero();
  Mat3 heading = Mat3::Identity();
  Vec3 angles = Vec3::Zero();
  Vec3 scale = Vec3::Ones();
  Vec3 wind = Vec3::Zero();
  double seconds = 0;
  std::optional<Vec3> colour;
  double opacity = 1;
  std::optional<bool> alive;

  void take(const Effect& effect, double place) {
    const Constraint& c = *effect.constraint;
    if (c.property == Property::life)
      alive = alive.value_or(false) || effect.phase == Effect::Phase::active;
    if (c.property == Property::life || effect.phase == Effect::Phase::before) return;
    const double fraction = c.spread ? std::fmod(effect.fraction + place, 1) : effect.fraction;
    const Vec3 value = c.path.at(fraction);
    if (c.aligned) heading = c.path.heading(fraction);
    if (c.property == Property::position) position = value;
    if (c.property == Property::shift) shift = value;
    if (c.property == Property::rotation) angles = value;
    if (c.property == Property::scale) scale = value;
    if (c.property == Property::colour) colour = value;
    if (c.property == Property::transparency) opacity = std::clamp(1 - value.x(), 0.0, 1.0);
    if (c.property == Property::sway) std::tie(wind, seconds) = std::pair(value, effect.seconds);
  }

  void apply_to(Group::Child& child) const {
    Affine& place = child.parent_from_child;
    // Gusts reach different places at different times.
    const double phase = 2 * std::numbers::pi * seconds / 4 +
                         (place.translation().x() + place.translation().z()) / 20;
    Mat3 bend = Mat3::Identity();
    bend.col(1) += Vec3(wind.x(), 0, wind.z()) * std::sin(phase);
    place.linear() = bend * heading * rotation_xyz(angles * degree).linear() * scale.asDiagonal() *
                     place.linear();
    place.translation() = position.value_or(place.translation()) + shift;
    if (colour)
      child.coat = {
          plain_material(to_rgba({float(colour->x()), float(colour->y()), float(colour->z()), 1}))};
    child.coat.opacity = float(opacity);
    static const PrimitivePtr nobody = make_primitive("", Group());
    if (!alive.value_or(true) || opacity == 0 || scale.isZero(0)) child.primitive = nobody;
  }
};

using Poses = std::map<std::vector<std::size_t>, Pose>;

/// Takes the poses from `next` on that lie at or below the child, which is `depth` steps down.
void rebuild(Group::Child& child, std::size_t depth, Poses::const_iterator& next,
             Poses::const_iterator end) {
  const std::vector<std::size_t>& first = next->first;
  const Pose* own = first.size() == depth ? &(next++)->second : nullptr;
  std::optional<Group> group;
  while (next != end && next->first.size() > depth &&
         std::equal(first.begin(), first.begin() + long(depth), next->first.begin())) {
    if (!group) group = *child.primitive->group();
    rebuild(group->children[next->first[depth]], depth + 1, next, end);
  }
  if (group) child.primitive = make_primitive("", std::move(*group));
  if (own != nullptr) own->apply_to(child);
}

}  // namespace

Cast::Cast(Entities& entities, const std::string& stream, const std::vector<std::string>& patterns)
    : root_(entities.root()) {
  for (const std::string& pattern : patterns) {
    std::vector<Actor>& actors = actors_[pattern];
    if (!actors.empty()) continue;
    if (::fnmatch(pattern.c_str(), stream.c_str(), 0) == 0) {
      actors.emplace_back();
      continue;
    }
    std::unordered_map<const Primitive*, bool> named;
    for (std::size_t page = 0; page < root_->size(); ++page) {
      const auto& children = root_->group()->children[page].primitive->group()->children;
      for (std::size_t i = 0; i < children.size(); ++i) {
        const Group* group = children[i].primitive->group();
        if (matches(pattern, entities[children[i].label].name)) {
          actors.push_back({page, i});
          continue;
        }
        for (std::size_t k = 0; group != nullptr && k < group->children.size(); ++k) {
          const Primitive* inner = group->children[k].primitive.get();
          if (!named.contains(inner)) named[inner] = matches(pattern, inner->name());
          if (named[inner]) actors.push_back({page, i, k});
        }
      }
    }
  }
}

PrimitivePtr Cast::pose(std::span<const Effect> effects, Direction& direction) const {
  Poses poses;
  std::vector<Effect> followers;
  for (const Effect& effect : effects) {
    const Constraint& c = *effect.constraint;
    const bool active = effect.phase == Effect::Phase::active;
    if (c.property == Property::light && effect.phase != Effect::Phase::before)
      direction.light = c.path.at(effect.fraction);
    if (c.property == Property::eye && effect.phase != Effect::Phase::before)
      direction.eye = c.path.at(effect.fraction);
    if (c.property == Property::look && effect.phase != Effect::Phase::before)
      direction.look = c.path.at(effect.fraction);
    const auto found = actors_.find(c.target);
    if (found == actors_.end() || found->second.empty()) continue;
    if (c.property == Property::follow && active) followers.push_back(effect);
    for (std::size_t i = 0; i < found->second.size(); ++i)
      poses[found->second[i]].take(effect, double(i) / double(found->second.size()));
  }
  if (poses.empty()) return root_;
  Group::Child whole{root_, Affine::Identity()};
  auto next = poses.cbegin();
  rebuild(whole, 0, next, poses.cend());
  // What applies to the stream is handed to its pages, so that the root keeps its structure.
  Group pages = *whole.primitive->group();
  for (Group::Child& page : pages.children)
    page = {page.primitive, whole.parent_from_child, whole.coat};
  PrimitivePtr root = make_primitive("", std::move(pages));
  for (const Effect& effect : followers) {
    Placement actor{root.get()};
    for (const std::size_t index : actors_.at(effect.constraint->target)[0]) {
      if (index < actor.primitive->size()) actor = actor * actor.primitive->child(index);
    }
    if (actor.primitive == root.get()) actor.transform = whole.parent_from_child;
    direction.eye = actor.transform * effect.constraint->path.at(effect.fraction);
    direction.look = actor.transform.translation();
  }
  return root;
}

}  // namespace scene
