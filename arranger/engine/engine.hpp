#pragma once

#include <map>

#include "arranger/engine/operator.hpp"

namespace arranger {

enum class State { waiting, running, paused, resting, done, failed };

/// How a run is watched. Every callback may be empty.
struct Observer {
  /// `detail` is what a waiting node waits for, or why one failed.
  std::function<void(const std::string& node, State state, const std::string& detail)> on_state;
  std::function<void(const std::string& node, const std::string& line)> on_log;
  std::function<void(const oni::Params& params)> on_params;
  /// A viewer has changed a parameter.
  std::function<void(const oni::SetParam& change)> on_set_param;
  /// Every consumer is done, and every process has been told to end.
  std::function<void(bool failed)> on_finished;
};

struct RunOptions {
  /// Each consumer ends after this many ticks.
  std::optional<std::uint64_t> ticks;
  /// Keeps the streams open until stop(), and remembers them, so that nodes can be changed.
  bool live = false;
  bool paused = false;
};

/// One run of a worksheet, on a loop. It needs no window.
class Engine {
 public:
  /// Starts the nodes. Throws std::runtime_error if the worksheet has errors.
  Engine(oni::Loop& loop, const Worksheet& sheet, const Catalogue& catalogue, RunOptions options,
         Observer observer);
  ~Engine();

  /// Start, pause, faster or slower for all generators, or setParam for one.
  void control(const oni::Command& command);
  /// Lets each generator run up to its next tick, and pauses it there.
  void step();
  /// Stops the generators and lets the rest drain. What has not drained in two seconds is cut off.
  void stop();
  /// In a live run: gives a node new keys, which must have been checked, and redoes its work.
  /// A consumer goes on, and follows only the keys that are `live`.
  void reconfigure(const Section& section);
  /// The bytes so far on each stream, by its name.
  std::map<std::string, std::uint64_t> traffic() const;

 private:
  class Network;
  std::unique_ptr<Network> network_;
};

}  // namespace arranger
