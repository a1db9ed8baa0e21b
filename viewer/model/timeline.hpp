#pragma once

#include "viewer/player.hpp"

namespace viewer {

/// The window's time, for behaviours and recordings.
class Timeline {
 public:
  explicit Timeline(std::optional<double> start) : time(start), begun_(start.has_value()) {}

  /// Moves time on, to these seconds of a clock. Returns whether there is a new frame.
  bool advance(const Snapshot& snapshot, bool snapshot_is_new, double clock);
  bool is_moving() const { return playing || player_.is_gliding(); }
  /// Whether advance() would make a new frame.
  bool is_due() const { return sought_ || is_moving(); }

  /// Whether there is anything to play, and for how many seconds.
  bool exists() const { return extent_.first > 0 || extent_.second; }
  double length() const { return extent_.first; }
  /// The steps of the longest recording. 0 if behaviours play, since they go by seconds.
  std::size_t step_count() const { return step_count_; }
  /// From 0.
  std::size_t current_step() const;

  void play_or_pause();
  void seek(double seconds);
  void seek_step(long step);
  /// Pauses, and goes so many steps on, or else twentieths of a second.
  void step(int count);
  void notice(scene::Event::Kind kind, const std::string& name, const scene::Drag& drag = {});
  bool is_dragging(const Snapshot& snapshot) const {
    return player_.is_dragging(snapshot, time.value_or(0));
  }

  Player::Frame frame;
  /// Empty while recordings simply show their end.
  std::optional<double> time;
  bool playing = false;
  float speed = 1;

 private:
  void measure(const Snapshot& snapshot, bool scripted);

  Player player_;
  std::pair<double, bool> extent_{0, false};
  std::size_t step_count_ = 0;
  /// The clock at the last advance(), unless playing has begun since.
  std::optional<double> last_;
  bool begun_;
  bool sought_ = false;
  /// Whether it stands still only because nothing was left to play.
  bool ran_out_ = false;
};

}  // namespace viewer
