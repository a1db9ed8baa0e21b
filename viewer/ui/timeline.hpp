#pragma once

#include <chrono>

#include "viewer/player.hpp"

namespace viewer {

/// The window's time, for behaviours and recordings.
class Timeline {
 public:
  explicit Timeline(std::optional<double> start) : time(start), begun_(start.has_value()) {}

  /// Moves time on. Returns whether there is a new frame.
  bool advance(const Snapshot& snapshot, bool snapshot_is_new);
  bool is_moving() const { return playing || player_.is_gliding(); }

  void play_or_pause();
  void seek(double seconds);
  /// Pauses, and goes so many frames on.
  void step(int frames);
  void notice(scene::Event::Kind kind, const std::string& name);
  /// Its panel, if there is anything to play.
  void draw();

  Player::Frame frame;
  /// Empty while recordings simply show their end.
  std::optional<double> time;
  bool playing = false;
  float speed = 1;

 private:
  Player player_;
  std::pair<double, bool> extent_{0, false};
  std::chrono::steady_clock::time_point last_;
  bool begun_;
  bool sought_ = false;
  /// Whether it stands still only because nothing was left to play.
  bool ran_out_ = false;
};

}  // namespace viewer
