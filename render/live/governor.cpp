#include "render/live/governor.hpp"

#include <algorithm>
#include <cmath>

namespace render {
namespace {

/// Medians of this many times decide, so that one slow preview changes nothing.
constexpr std::size_t window = 3;
/// The first previews of a trial upload what they need.
constexpr int trial_length = 4;
constexpr int longest_trial_pause = 1024;
constexpr int rest_length = 9;

/// Some of a preview's cost does not fall with its samples.
double predicted(double seconds, double step, double other_step) {
  return seconds * std::pow(step / other_step, 1.6);
}

/// The time that a preview must take before this step is worth its faults: none while it is true.
/// Beyond that, time buys truth down to 15 frames a second, and a picture at all down to 4.
double bearable(double step, const Governor::Report& picture) {
  const double rows = picture.height / step;
  if (step <= 2) return 0;
  if (rows < 110) return 0.25;
  if (rows < 175) return 0.12;
  return picture.grain * step > 180 ? 0.065 : 0;
}

}  // namespace

/// Smoothness beyond the screen's resolution is worth 60 frames a second, and sharpness 30.
double Governor::allowed(double step) {
  return step < 2 ? 0.014 : step < 3 ? 0.028 : step < 4 ? 0.040 : 0.048;
}

int Governor::level_for(const Report& usual) {
  const auto seconds_at = [&](int level) { return predicted(usual.seconds, step(), steps[level]); };
  const auto limit_at = [&](int level) {
    return std::max(allowed(steps[level]), bearable(steps[level + 1], usual));
  };
  int level = level_;
  while (level + 1 < int(steps.size()) && level < level_ + 3 && seconds_at(level) > limit_at(level))
    ++level;
  if (level > level_) {
    resting_ = rest_length;
    return level;
  }
  // A finer step must have room to spare, or the two would take turns.
  while (level > 0 && level > level_ - 2 && seconds_at(level - 1) <= 0.85 * limit_at(level - 1))
    --level;
  // Where parts and not samples take the time, it costs far less than was predicted.
  if (level == level_ && level > 0 && resting_ == 0 &&
      usual.seconds < 0.95 * bearable(step(), usual))
    --level;
  return level;
}

void Governor::judge_trial(double seconds) {
  const bool hopeless = seconds > 4 * to_beat_ + 0.25;
  if (--trial_left_ > 0 && !hopeless) return;
  trial_left_ = 0;
  if (seconds < 0.9 * to_beat_) accelerated_ = !accelerated_;
  trial_pause_ = std::min(4 * trial_pause_, longest_trial_pause);
}

void Governor::report(const Report& preview) {
  if (trial_left_ > 0) return judge_trial(preview.seconds);
  ++since_trial_;
  resting_ = std::max(resting_ - 1, 0);
  recent_.push_back(preview.seconds);
  if (recent_.size() > window) recent_.erase(recent_.begin());
  if (recent_.size() < window) return;
  std::vector<double> sorted = recent_;
  std::ranges::sort(sorted);
  const double usual = sorted[window / 2];

  const int level = level_for({usual, preview.grain, preview.height});
  if (level != level_) {
    level_ = level;
    recent_.clear();
  } else if (has_accelerator_ && since_trial_ >= trial_pause_ && level_ > 0) {
    since_trial_ = 0;
    trial_left_ = trial_length;
    to_beat_ = usual;
    recent_.clear();
  }
}

void Governor::give_up_accelerator() {
  has_accelerator_ = accelerated_ = false;
  trial_left_ = 0;
}

}  // namespace render
