#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <vector>

namespace viewer {

/// Writes one export or film at a time, beside the window.
class BackgroundJob {
 public:
  /// `progress` takes the fraction done, and throws once the job is cancelled.
  using Work = std::function<void(const std::function<void(double)>& progress,
                                  const std::function<void(const std::string&)>& warn)>;

  BackgroundJob() = default;
  BackgroundJob(const BackgroundJob&) = delete;
  BackgroundJob& operator=(const BackgroundJob&) = delete;
  ~BackgroundJob() { cancel(); }

  /// Throws std::runtime_error while another runs.
  void start(const std::string& file, Work work);
  void cancel() { cancelled_ = true; }
  /// The fraction done, while one runs.
  std::optional<double> progress() const;
  /// What there is to tell the user, once it is over.
  std::vector<std::string> take_outcome();

 private:
  std::atomic<double> done_ = 0;
  std::atomic<bool> cancelled_ = false;
  std::future<std::vector<std::string>> outcome_;
};

}  // namespace viewer
