#include "viewer/model/timeline.hpp"

namespace viewer {

void Timeline::measure(const Snapshot& snapshot, bool scripted) {
  const bool was_at_end = step_count_ > 0 && !playing && current_step() + 1 == step_count_;
  extent_ = player_.extent(snapshot);
  const std::size_t before = std::exchange(step_count_, 0);
  for (const Snapshot::Track& track : snapshot.tracks) {
    if (track.steps && !scripted) step_count_ = std::max(step_count_, track.steps->size());
  }
  // Who looks at the end of a derivation goes on doing so when it gets longer.
  if (was_at_end && time && step_count_ > before) time = extent_.first;
}

bool Timeline::advance(const Snapshot& snapshot, bool snapshot_is_new, double clock) {
  const double elapsed =
      std::min(clock - std::exchange(last_, clock).value_or(clock), 0.25) * speed;
  const bool was_moving = is_moving();
  const double earlier = time.value_or(0);
  if (playing) time = earlier + elapsed;
  const bool scripted = std::ranges::any_of(
      snapshot.tracks, [](const auto& track) { return track.now.actors != nullptr; });
  if (scripted && !std::exchange(begun_, true)) {
    time = 0;
    ran_out_ = true;
  }
  player_.notice_ticks(snapshot.ticks, time.value_or(0));
  measure(snapshot, scripted);
  const bool has_more = extent_.second || (time && *time < extent_.first);
  if (playing && !has_more) time = std::max(extent_.first, earlier);
  if (playing || ran_out_) std::tie(playing, ran_out_) = std::pair(has_more, !has_more && scripted);
  if (!std::exchange(sought_, false) && !snapshot_is_new && !was_moving) return false;
  frame = player_.at(snapshot, time, clock);
  return true;
}

std::size_t Timeline::current_step() const {
  const double last = std::max(0.0, double(step_count_) - 1);
  return std::size_t(time ? std::min(*time * Player::rate_of(step_count_) + 1e-9, last) : last);
}

void Timeline::play_or_pause() {
  playing = !playing && exists();
  ran_out_ = false;
  last_.reset();
  if (playing && !extent_.second && time.value_or(INFINITY) >= extent_.first) time = 0;
}

void Timeline::seek(double seconds) {
  time = std::max(0.0, seconds);
  sought_ = true;
  ran_out_ = false;
}

void Timeline::seek_step(long step) {
  playing = false;
  seek(double(std::min(step, long(step_count_) - 1)) / Player::rate_of(step_count_));
}

void Timeline::step(int count) {
  if (!exists()) return;
  if (step_count_ > 0) return seek_step(long(current_step()) + count);
  playing = false;
  seek(std::round(time.value_or(extent_.first) * 20 + count) / 20);
}

void Timeline::notice(scene::Event::Kind kind, const std::string& name, const scene::Drag& drag) {
  if (!begun_) return;
  player_.notice({kind, name, time.value_or(0), drag});
  sought_ = true;
}

}  // namespace viewer
