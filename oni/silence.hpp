#pragma once

#include "oni/loop.hpp"

namespace oni {

/// Notices that a peer has done nothing for some seconds, which is all that shows of a frozen one.
/// It waits twice as long after each time that it has spoken up, and sleeps until restarted.
class Silence {
 public:
  /// `notice` returns whether it has told anyone.
  Silence(Loop& loop, std::function<bool(int seconds)> notice)
      : loop_(loop), notice_(std::move(notice)) {}
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() = default;

  /// The peer has done something. Cheap enough for every read or write.
  void restart() {
    since_ = std::chrono::steady_clock::now();
    if (!timer_) check();
  }

 private:
  void check() {
    const Seconds left = Seconds(seconds_) - (std::chrono::steady_clock::now() - since_);
    timer_ = left.count() > 0 ? loop_.after(left, [this] { check(); }) : nullptr;
    if (!timer_ && notice_(seconds_)) seconds_ *= 2;
  }

  Loop& loop_;
  std::function<bool(int seconds)> notice_;
  int seconds_ = 5;
  std::chrono::steady_clock::time_point since_;
  Pending timer_;
};

}  // namespace oni
