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

/// Some of a preview's cost does not fall with its samples.
double predicted(double seconds, double step, double other_step) {
  return seconds * std::pow(step / other_step, 1.6);
}

}  // namespace

/// Smoothness beyond the screen's resolution is worth 60 frames a second, sharpness 30, and a
/// picture that would fall apart less.
double Governor::allowed(double step) {
  return step < 2 ? 0.014 : step < 3 ? 0.028 : step < 4 ? 0.040 : 0.048;
}

void Governor::judge_trial(double seconds) {
  const bool hopeless = seconds > 4 * to_beat_ + 0.25;
  if (--trial_left_ > 0 && !hopeless) return;
  trial_left_ = 0;
  if (seconds < 0.9 * to_beat_) accelerated_ = !accelerated_;
  trial_pause_ = std::min(4 * trial_pause_, longest_trial_pause);
}

void Governor::report(double seconds) {
  if (trial_left_ > 0) return judge_trial(seconds);
  ++since_trial_;
  recent_.push_back(seconds);
  if (recent_.size() > window) recent_.erase(recent_.begin());
  if (recent_.size() < window) return;
  std::vector<double> sorted = recent_;
  std::ranges::sort(sorted);
  const double usual = sorted[window / 2];

  const auto fits = [&](int level, double share) {
    return predicted(usual, step(), steps[level]) <= share * allowed(steps[level]);
  };
  int level = level_;
  while (level + 1 < int(steps.size()) && level < level_ + 3 && !fits(level, 1)) ++level;
  // A finer step must have room to spare, or the two would take turns.
  while (level <= level_ && level > 0 && level > level_ - 2 && fits(level - 1, 0.85)) --level;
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
