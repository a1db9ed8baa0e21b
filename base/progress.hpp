#pragma once

#include <chrono>
#include <string>

namespace base {

/// A bar on standard error. It appears only on a terminal, and only once work has taken a second.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// Returns whether it was time for an update, with or without a terminal.
  bool update(double fraction);
  void clear();

 private:
  std::string label_;
  std::chrono::steady_clock::time_point due_;
  bool shown_ = false;
};

}  // namespace base
