#pragma once

#include "scene/motion/behaviour.hpp"

namespace scene {

/// The latest run of a behaviour. Its times are infinite for never.
struct BehaviourRun {
  double start = INFINITY;
  /// When an event stopped it. One that merely plays to its end has none.
  double stop = INFINITY;
  bool running = false;
  Drag drag;
};

struct PoolState {
  /// One for each behaviour.
  std::vector<BehaviourRun> runs;
  /// Whether they go on starting each other in a circle.
  bool loops = false;
};

/// Plays the events up to `time`, and the starts and stops by which behaviours set each other off
/// (MAM/VRS, section 4.6). With an infinite time, a circle is played once.
PoolState play_pool(std::span<const Behaviour> behaviours, const History& history, double time);

}  // namespace scene
