#pragma once

#include <atomic>
#include <future>

#include "scene/formats/export.hpp"

namespace viewer {

/// Runs one export at a time beside the window.
class Exporter {
 public:
  Exporter() = default;
  Exporter(const Exporter&) = delete;
  Exporter& operator=(const Exporter&) = delete;
  ~Exporter() { cancel(); }

  /// Does nothing while another runs. The job's `warn` and `progress` are set here.
  void start(scene::ExportJob job);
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
