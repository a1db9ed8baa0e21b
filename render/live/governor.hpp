#pragma once

#include <array>
#include <vector>

namespace render {

/// Chooses how many samples a preview gets, and who draws it, from the times that the last ones
/// took. It is told those times, and reads no clock, so waiting for a display never counts.
class Governor {
 public:
  struct Report {
    double seconds = 0;
    /// By how much neighbouring samples differ, of 255. A grainy picture needs more to be true.
    double grain = 0;
    /// Of the picture, in pixels.
    int height = 720;
  };

  /// With `has_accelerator`, it tries that now and then, and keeps it while it is the quicker.
  explicit Governor(bool has_accelerator = false) : has_accelerator_(has_accelerator) {}

  /// The pixels from one sample to the next.
  double step() const { return steps[level_]; }
  bool accelerates() const { return accelerated_ != (trial_left_ > 0); }
  /// The time that a preview may take at this step.
  double allowed_seconds() const { return allowed(step()); }

  void report(const Report& preview);
  void give_up_accelerator();

 private:
  /// A preview is shown with twice its samples along each side, so at 2 it is as sharp as the
  /// screen, and at 1 as smooth as a finished picture.
  static constexpr std::array steps{1.0, 1.5, 2.0, 2.5,  3.0,  3.5, 4.0,
                                    5.0, 6.0, 8.0, 12.0, 16.0, 24.0};

  static double allowed(double step);
  int level_for(const Report& usual);
  void judge_trial(double seconds);

  bool has_accelerator_;
  bool accelerated_ = false;
  int level_ = 4;
  std::vector<double> recent_;
  /// Previews until a grainy picture may again try a finer step than it has had to leave.
  int resting_ = 0;
  /// Previews since the last trial of the other way to draw, and those left in this one.
  int since_trial_ = 0;
  int trial_pause_ = 8;
  int trial_left_ = 0;
  double to_beat_ = 0;
};

}  // namespace render
