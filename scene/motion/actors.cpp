#include "scene/motion/actors.hpp"

#include <fmt/core.h>

#include <set>

#include "base/text.hpp"
#include "scene/motion/pattern.hpp"
#include "scene/motion/wire_frames.hpp"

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
  bool wired = false;
  Drag drag;
  /// The angles of each joint, by the number of actors that it moves and by its place.
  std::map<std::pair<std::size_t, std::array<double, 3>>, Vec3> joints;
  const Effect* tossed = nullptr;

  /// For the actor of that index, among all that the effect has.
  void take(const Effect& effect, std::size_t index, std::size_t count) {
    const Constraint& c = *effect.constraint;
    const double place = double(index) / double(count);
    if (c.property == Property::toss && effect.phase != Effect::Phase::before) tossed = &effect;
    if (c.property == Property::life)
      alive = alive.value_or(false) || effect.phase == Effect::Phase::active;
    if (c.property == Property::wireframe) wired = wired || effect.phase == Effect::Phase::active;
    if (c.property == Property::trackball) drag.turn = effect.drag.turn * drag.turn;
    if (c.property == Property::slide) drag.shift += effect.drag.shift;
    if (c.property == Property::resize) drag.factor *= effect.drag.factor;
    if (c.path.points.empty() || effect.phase == Effect::Phase::before) return;
    const double fraction = c.spread ? std::fmod(effect.fraction + place, 1) : effect.fraction;
    const Vec3 value = c.path.at(fraction);
    if (c.aligned) heading = c.path.heading(fraction);
    if (c.property == Property::position) position = value;
    if (c.property == Property::shift) shift = value;
    if (c.property == Property::rotation) angles = value;
    if (c.property == Property::scale) scale = value;
    if (c.property == Property::joint)
      joints[{count, {c.pivot.x(), c.pivot.y(), c.pivot.z()}}] = value;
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
    place.linear() = drag.factor * drag.turn * bend * heading *
                     rotation_xyz(angles * degree).linear() * scale.asDiagonal() * place.linear();
    place.translation() = position.value_or(place.translation());
    // A joint that moves fewer actors lies further out on the limb, and so turns first.
    for (const auto& [joint, turn] : joints) {
      const Vec3 pivot(joint.second.data());
      place = translation(pivot) * rotation_xyz(turn * degree) * translation(-pivot) * place;
    }
    place.translation() += shift + drag.shift;
    if (tossed != nullptr && !child.primitive->empty()) {
      const double height = transformed(child.primitive->summary().box, place).min().y();
      place.translation() += tossed->constraint->toss.at(tossed->seconds, std::max(height, 0.0));
    }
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
             Poses::const_iterator end, WireFrames& wire_frames) {
  const std::vector<std::size_t>& first = next->first;
  const Pose* own = first.size() == depth ? &(next++)->second : nullptr;
  if (own != nullptr && own->wired) child.primitive = wire_frames.of(child.primitive);
  std::optional<Group> group;
  while (next != end && next->first.size() > depth &&
         std::equal(first.begin(), first.begin() + long(depth), next->first.begin())) {
    if (!group) group = *child.primitive->group();
    rebuild(group->children[next->first[depth]], depth + 1, next, end, wire_frames);
  }
  if (group) child.primitive = make_primitive("", std::move(*group));
  if (own != nullptr) own->apply_to(child);
}

/// Bends a row of actors along a path. What was x is the way along it, and the row travels from
/// its start to its end.
void line_up(const Effect& effect, const std::vector<Vec3>& origins,
             const std::vector<Pose*>& poses) {
  constexpr std::size_t pieces = 128;
  const Path& path = effect.constraint->path;
  std::vector<double> way{0};
  for (Vec3 last = path.at(0); way.size() <= pieces;) {
    const Vec3 next = path.at(double(way.size()) / pieces);
    way.push_back(way.back() + (next - std::exchange(last, next)).norm());
  }
  Box row;
  for (const Vec3& origin : origins) row.extend(origin);
  const double start = effect.fraction * std::max(0.0, way.back() - row.sizes().x());
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const double distance = std::min(start + origins[i].x() - row.min().x(), way.back());
    const auto after = std::lower_bound(way.begin() + 1, way.end() - 1, distance);
    const double share = (distance - after[-1]) / std::max(*after - after[-1], 1e-300);
    const double fraction = (double(after - way.begin()) - 1 + share) / pieces;
    poses[i]->heading = path.heading(fraction) * rotation(Vec3::UnitY(), -90 * degree).linear();
    poses[i]->position =
        path.at(fraction) + poses[i]->heading * Vec3(0, origins[i].y(), origins[i].z());
  }
}

void direct(const Effect& effect, Direction& direction) {
  const Constraint& c = *effect.constraint;
  if (c.property == Property::slide_lens) direction.lens_shift += effect.drag.shift;
  if (effect.phase == Effect::Phase::before || c.path.points.empty() || !c.target.empty()) return;
  const Vec3 value = c.path.at(effect.fraction);
  if (c.property == Property::light) direction.light = value;
  if (c.property == Property::eye) direction.eye = value;
  if (c.property == Property::look) direction.look = value;
  if (c.property == Property::lens && effect.phase == Effect::Phase::active) direction.lens = value;
  if (c.property == Property::lens_size) direction.lens_size = value.cwiseAbs();
  if (c.property == Property::lens_step && effect.phase == Effect::Phase::active)
    direction.lens_step = std::size_t(std::max(0.0, value.x() + 1e-9));
}

/// The way ends early at an actor that is absent.
Placement find_in(const Primitive& root, std::span<const std::size_t> way) {
  Placement actor{&root};
  for (const std::size_t index : way) {
    if (index < actor.primitive->size()) actor = actor * actor.primitive->child(index);
  }
  return actor;
}

/// Actors that the camera keeps in view.
struct Watched {
  Box box;
  double weight = 0;
};

/// Looks at their weighted centre, from where the usual field of view holds them all. One with less
/// than a tenth of the weight is let go by degrees, so that the camera never jumps.
void keep_in_view(const std::map<std::string_view, Watched>& all, Direction& direction) {
  Vec3 sum = Vec3::Zero();
  double total = 0;
  for (const auto& [pattern, one] : all) {
    sum += one.weight * one.box.center();
    total += one.weight;
  }
  if (total == 0) return;
  const Vec3 look = sum / total;
  double radius = 0;
  for (const auto& [pattern, one] : all) {
    const double reach = (one.box.center() - look).norm() + one.box.diagonal().norm() / 2;
    radius = std::max(radius, reach * std::min(1.0, 10 * one.weight / total));
  }
  const Vec3 side = direction.eye ? Vec3(*direction.eye - look) : Vec3(0.5, 0.4, 1);
  constexpr double half_height = 0.3;
  direction.eye = look + side.stableNormalized() * radius / std::sin(std::atan(half_height));
  direction.look = look;
}

/// What a target might have meant. Of a large scene, only the first names are looked at.
std::vector<std::string> names_in(const Entities& entities, const std::string& stream) {
  constexpr std::size_t most = 5000;
  std::set<std::string_view> names{stream};
  for (std::size_t i = 0; i < std::min(entities.table_size(), most) && names.size() < most; ++i) {
    if (!entities[i].primitive) continue;
    for (const std::string_view piece : base::split(entities[i].name, "./~")) names.insert(piece);
    const Group* group = entities[i].primitive->group();
    for (std::size_t k = 0; group && k < std::min<std::size_t>(group->children.size(), 256); ++k) {
      for (const auto piece : base::split(group->children[k].primitive->name(), "./~"))
        names.insert(piece);
    }
  }
  names.erase("");
  return {names.begin(), names.end()};
}

}  // namespace

/// Finds actors, and counts the work of that and of posing them.
class Actors::Search {
 public:
  Search(Entities& entities, const std::string& stream)
      : entities_(entities), root_(entities.root()), stream_(stream) {}

  std::vector<Actor> find(const std::string& pattern, std::size_t cost) {
    pattern_ = pattern;
    inner_actors_.clear();
    if (matcher_.fits_whole(pattern, stream_)) return {Actor()};
    std::vector<Actor> actors;
    for (std::size_t page = 0; page < root_->size(); ++page) {
      const auto& children = root_->group()->children[page].primitive->group()->children;
      for (std::size_t i = 0; i < children.size(); ++i) {
        if (fits(entities_[children[i].label].name)) {
          count_poses(cost);
          actors.push_back({page, i});
        } else if (const Group* group = children[i].primitive->group()) {
          const std::vector<std::size_t>& inner = actors_in(*group);
          if (inner.empty()) continue;
          // The others in the group are copied for every frame.
          count_poses(inner.size() * cost + group->children.size() - inner.size());
          for (const std::size_t k : inner) actors.push_back({page, i, k});
        }
      }
    }
    return actors;
  }

 private:
  static constexpr std::size_t most_steps = 300'000'000;
  static constexpr std::size_t steps_a_name = 10;
  static constexpr std::size_t most_poses = 500'000;

  bool fits(std::string_view name) {
    if (matcher_.steps() + ++names_ * steps_a_name > most_steps) {
      throw TooLarge("fitting their names to the scene's takes more than 300 million steps");
    }
    return matcher_.fits_pieces(pattern_, name);
  }

  const std::vector<std::size_t>& actors_in(const Group& group) {
    const auto [entry, is_new] = inner_actors_.try_emplace(&group);
    for (std::size_t k = 0; is_new && k < group.children.size(); ++k) {
      if (fits(group.children[k].primitive->name())) entry->second.push_back(k);
    }
    return entry->second;
  }

  void count_poses(std::size_t more) {
    poses_ += more;
    if (poses_ > most_poses) throw TooLarge("they need more than 500000 poses for each frame");
  }

  const Entities& entities_;
  PrimitivePtr root_;
  std::string_view stream_;
  std::string_view pattern_;
  Matcher matcher_;
  std::unordered_map<const Group*, std::vector<std::size_t>> inner_actors_;
  std::size_t names_ = 0;
  std::size_t poses_ = 0;
};

Actors::Actors(Entities& entities, const std::string& stream, const Targets& targets)
    : root_(entities.root()), wire_frames_(std::make_shared<WireFrames>()) {
  Search search(entities, stream);
  for (const auto& [pattern, cost] : targets) actors_[pattern] = search.find(pattern, cost);
}

std::map<std::string, std::string> Actors::warnings(const Entities& entities,
                                                    const std::string& stream) const {
  constexpr std::size_t most_suggestions = 20;
  std::map<std::string, std::string> lines;
  std::vector<std::string> names;
  for (const auto& [pattern, actors] : actors_) {
    if (!actors.empty()) continue;
    if (lines.empty()) names = names_in(entities, stream);
    if (lines.size() == most_suggestions) names.clear();
    lines[pattern] =
        fmt::format("no actor is named '{:.200}'{}", pattern, base::suggestion(pattern, names));
  }
  return lines;
}

PrimitivePtr Actors::pose(std::span<const Effect> effects, Direction& direction) const {
  Poses poses;
  std::vector<Effect> followers;
  std::map<std::string_view, Watched> watched;
  for (const Effect& effect : effects) {
    const Constraint& c = *effect.constraint;
    const bool active = effect.phase == Effect::Phase::active;
    if (c.restores && !active) continue;
    direct(effect, direction);
    const auto found = actors_.find(c.target);
    if (found == actors_.end() || found->second.empty()) continue;
    if (c.property == Property::follow && active) followers.push_back(effect);
    if (c.property == Property::watch && effect.phase != Effect::Phase::before)
      watched[c.target].weight = std::max(0.0, c.path.at(effect.fraction).x());
    for (std::size_t i = 0; i < found->second.size(); ++i)
      poses[found->second[i]].take(effect, i, found->second.size());
    if (c.property != Property::along || effect.phase == Effect::Phase::before) continue;
    std::vector<Vec3> origins;
    std::vector<Pose*> row;
    for (const Actor& actor : found->second) {
      Placement own{root_.get()};
      for (const std::size_t index : actor) own = own.primitive->child(index);
      origins.emplace_back(own.transform.translation());
      row.push_back(&poses[actor]);
    }
    line_up(effect, origins, row);
  }
  if (poses.empty()) return root_;
  Group::Child whole{root_, Affine::Identity()};
  auto next = poses.cbegin();
  rebuild(whole, 0, next, poses.cend(), *wire_frames_);
  // What applies to the stream is handed to its pages, so that the root keeps its structure.
  Group pages = *whole.primitive->group();
  for (Group::Child& page : pages.children)
    page = {page.primitive, whole.parent_from_child, whole.coat};
  PrimitivePtr root = make_primitive("", std::move(pages));
  for (auto& [pattern, one] : watched) {
    for (const Actor& actor : actors_.at(std::string(pattern))) {
      const Placement posed = find_in(*root, actor);
      if (!posed.primitive->empty())
        one.box.extend(transformed(posed.primitive->summary().box, posed.transform));
    }
  }
  std::erase_if(watched, [](const auto& entry) { return entry.second.box.isEmpty(); });
  keep_in_view(watched, direction);
  for (const Effect& effect : followers) {
    Placement actor = find_in(*root, actors_.at(effect.constraint->target)[0]);
    if (actor.primitive == root.get()) actor.transform = whole.parent_from_child;
    direction.eye = actor.transform * effect.constraint->path.at(effect.fraction);
    direction.look = actor.transform.translation();
  }
  return root;
}

}  // namespace scene
