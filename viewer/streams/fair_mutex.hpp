#pragma once

#include <mutex>

namespace viewer {

/// A mutex that its last holder cannot take again ahead of a thread that waits. With a plain one,
/// a stream of costly messages would keep the window from ever seeing the streams.
class FairMutex {
 public:
  void lock() {
    const std::lock_guard next_in_line(queue_);
    inner_.lock();
  }
  void unlock() { inner_.unlock(); }

 private:
  std::mutex queue_;
  std::mutex inner_;
};

}  // namespace viewer
