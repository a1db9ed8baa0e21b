#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

#include "oni/commands.hpp"

namespace kit {

/// Thrown through a generator when the receiver has said `stop`, or is gone.
struct Stopped : std::exception {};

/// Thrown through a watching generator when its files or parameters have changed.
struct Restarted : std::exception {
  explicit Restarted(std::vector<oni::SetParam> given) : changes(std::move(given)) {}
  std::vector<oni::SetParam> changes;
};

/// Makes a generator obey start, pause, stop, faster and slower, and setParam if it watches.
class Pacer {
 public:
  /// Ticks a second; 0 is unpaced.
  void set_rate(double rate);
  /// For any thread.
  void control(const oni::Command& command);

  void restart();
  void allow_restarts();

  /// Sleeps while paused. Throws Stopped and Restarted. Cheap enough for an inner loop.
  void checkpoint() {
    if (interrupted_.load(std::memory_order_relaxed)) wait(false);
  }
  /// Also sleeps until the next tick is due.
  void wait_for_tick() { wait(true); }
  /// Only ever throws.
  void wait_for_restart();

 private:
  using Clock = std::chrono::steady_clock;
  void wait(bool for_tick);

  std::atomic<bool> interrupted_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  double rate_ = 0;
  bool paused_ = false;
  bool stopped_ = false;
  bool restartable_ = false;
  bool restarted_ = false;
  std::vector<oni::SetParam> changes_;
  Clock::time_point last_tick_;
};

}  // namespace kit
