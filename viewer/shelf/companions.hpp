#pragma once

#include <functional>
#include <future>
#include <list>
#include <mutex>
#include <string>
#include <vector>

#include "oni/loop.hpp"

namespace viewer {

/// Starts programs with windows of their own, which outlive this one, and hears why any has failed.
class Companions {
 public:
  /// `wake` is called from another thread when there is a failure to take.
  explicit Companions(std::function<void()> wake) : wake_(std::move(wake)) {}
  Companions(const Companions&) = delete;
  Companions& operator=(const Companions&) = delete;
  ~Companions();

  /// Throws std::runtime_error if there is no such program.
  void start(std::vector<std::string> command);
  /// An error message for each that has failed since the last call.
  std::vector<std::string> take_failures();

 private:
  struct Started {
    oni::Loop loop;
    std::future<void> listening;
  };

  std::function<void()> wake_;
  std::mutex mutex_;
  std::vector<std::string> failures_;
  std::list<Started> started_;
};

}  // namespace viewer
