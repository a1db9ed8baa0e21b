#include "viewer/player.hpp"

#include "scene/motion/lens.hpp"
#include "scene/motion/wire_frames.hpp"

namespace viewer {

namespace {

/// Tick events are kept for this many ticks.
constexpr std::uint64_t most_ticks = 10000;

}  // namespace

render::Camera Player::Frame::camera(render::Camera own) const {
  const scene::Vec3 eye = direction.eye.value_or(own.eye());
  const scene::Vec3 look = direction.look.value_or(own.target);
  if ((direction.eye || direction.look) && eye != look) own.place(eye, look);
  return own;
}

render::Style Player::Frame::style(render::Style own) const {
  if (direction.light)
    std::ranges::copy(scene::Vec3(direction.light->cwiseMax(0)), own.light.begin());
  return own;
}

scene::PrimitivePtr Player::posed(const StreamMoment& moment, double time,
                                  scene::Direction& direction) const {
  if (!moment.actors) return moment.root;
  std::vector<scene::Effect> effects;
  for (const auto& script : moment.scripts)
    std::ranges::copy(script->effects(history_, time), std::back_inserter(effects));
  return moment.actors->pose(effects, direction);
}

/// It acts on the streams that have behaviours. One without steps is shown as a wire frame.
void Player::apply_lens(const Snapshot& snapshot, double time, const scene::Direction& direction,
                        scene::Group& drawn) const {
  const scene::Vec3 centre = *direction.lens + direction.lens_shift;
  const scene::Box lens(centre - direction.lens_size / 2, centre + direction.lens_size / 2);
  scene::PrimitivePtr rim = scene::rim_of_lens(lens);
  for (std::size_t i = 0; i < snapshot.tracks.size(); ++i) {
    const auto& [now, steps] = snapshot.tracks[i];
    if (!now.actors) continue;
    scene::PrimitivePtr& shown = drawn.children[i].primitive;
    scene::Direction ignored;
    const scene::PrimitivePtr inside =
        steps && direction.lens_step
            ? posed((*steps)[std::min(*direction.lens_step, steps->size() - 1)], time, ignored)
            : now.actors->wire_frames().of(shown);
    scene::Group both;
    both.children.push_back({scene::through_lens(shown, inside, lens), scene::Affine::Identity()});
    if (rim) both.children.push_back({std::exchange(rim, nullptr), scene::Affine::Identity()});
    shown = scene::make_primitive("", std::move(both));
  }
}

/// Derivations that follow each other quickly, as under a slider, are shown at once.
scene::PrimitivePtr Player::glide_live(Glide& glide, const StreamMoment& moment,
                                       const scene::PrimitivePtr& root, double clock) {
  if (std::exchange(glide.count, moment.glides) != moment.glides && glide.last) {
    const bool hurried = clock - std::exchange(glide.start, clock) < glide_seconds / 2;
    glide.transition = hurried ? std::nullopt : std::optional(scene::Transition(glide.last, root));
  }
  // It begins a little way in, so that the very first picture shows a change.
  const double fraction = 0.1 + (clock - glide.start) / glide_seconds;
  if (fraction >= 1) glide.transition.reset();
  gliding_ = gliding_ || glide.transition;
  return glide.last = glide.transition ? glide.transition->at(fraction) : root;
}

Player::Frame Player::at(const Snapshot& snapshot, std::optional<double> time,
                         std::optional<double> clock) {
  scene::Direction direction;
  scene::Group plain = *snapshot.root->group();
  scene::Group drawn = plain;
  std::vector<std::shared_ptr<const EntityNames>> past_names;
  gliding_ = false;
  for (auto* glides : {&glides_, &recorded_glides_}) {
    std::erase_if(*glides, [&](const auto& entry) {
      return std::ranges::count(plain.children, entry.first, &scene::Group::Child::label) == 0;
    });
  }
  for (std::size_t i = 0; i < snapshot.tracks.size(); ++i) {
    const auto& [now, steps] = snapshot.tracks[i];
    const bool replays = time && steps;
    const double place =
        replays ? std::min(*time * rate_of(steps->size()) + 1e-9, double(steps->size() - 1)) : 0;
    const auto step = std::size_t(place);
    // The last step is the stream as it is, with what the user has done to it since.
    const bool is_past = replays && step + 1 < steps->size();
    const StreamMoment& moment = is_past ? (*steps)[step] : now;
    past_names.push_back(is_past ? moment.names : nullptr);
    const scene::PrimitivePtr root = drawn.children[i].primitive = plain.children[i].primitive =
        posed(moment, time.value_or(0), direction);
    if (!replays && clock)
      drawn.children[i].primitive =
          glide_live(glides_[plain.children[i].label], moment, root, *clock);
    if (!is_past || (*steps)[step + 1].glides == moment.glides || moment.actors) continue;
    Glide& glide = recorded_glides_[plain.children[i].label];
    if (std::exchange(glide.last, moment.root) != moment.root)
      glide.transition.emplace(moment.root, (*steps)[step + 1].root);
    // A step rests for the first fifth of its time.
    if (const double fraction = (place - double(step) - 0.2) / 0.8; fraction > 0)
      drawn.children[i].primitive = glide.transition->at(fraction);
  }
  if (direction.lens) apply_lens(snapshot, time.value_or(0), direction, drawn);
  return {scene::make_primitive("", std::move(plain)), scene::make_primitive("", std::move(drawn)),
          direction, std::move(past_names)};
}

std::pair<double, bool> Player::extent(const Snapshot& snapshot) const {
  std::pair<double, bool> all{0, false};
  for (const auto& [now, steps] : snapshot.tracks) {
    if (steps) all.first = std::max(all.first, double(steps->size() - 1) / rate_of(steps->size()));
    if (!now.actors) continue;
    for (const auto& script : now.scripts) {
      const auto [length, endless] = script->length(history_);
      all = {std::max(all.first, length), all.second || endless};
    }
  }
  return all;
}

bool Player::is_dragging(const Snapshot& snapshot, double time) const {
  for (const Snapshot::Track& track : snapshot.tracks) {
    for (const auto& script : track.now.scripts) {
      if (track.now.actors && script->is_dragging(history_, time)) return true;
    }
  }
  return false;
}

bool Player::waits_for_key(const Snapshot& snapshot, const std::string& name) {
  return std::ranges::any_of(snapshot.tracks, [&](const Snapshot::Track& track) {
    return std::ranges::any_of(track.now.scripts,
                               [&](const auto& script) { return script->waits_for_key(name); });
  });
}

void Player::notice_ticks(std::uint64_t ticks, double time) {
  while (ticks_ < std::min(ticks, most_ticks))
    notice({scene::Event::Kind::tick, std::to_string(++ticks_), time});
}

}  // namespace viewer
