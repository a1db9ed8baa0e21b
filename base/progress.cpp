#include "base/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace base {

using namespace std::chrono_literals;

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)), due_(std::chrono::steady_clock::now() + 1s) {}

bool ProgressBar::update(double fraction) {
  const auto now = std::chrono::steady_clock::now();
  if (now < due_) return false;
  due_ = now + 100ms;
  if (::isatty(STDERR_FILENO) != 0) {
    const double done = std::clamp(fraction, 0.0, 1.0);
    fmt::print(stderr, "\r{} [{:<30}] {:3.0f} %", label_, std::string(int(done * 30), '='),
               done * 100);
    shown_ = true;
  }
  return true;
}

void ProgressBar::clear() {
  if (std::exchange(shown_, false)) std::fputs("\r\033[K", stderr);
}

}  // namespace base
