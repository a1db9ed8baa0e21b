#include "viewer/model/background_job.hpp"

namespace viewer {

void BackgroundJob::start(const std::string& file, Work work) {
  if (outcome_.valid()) throw std::runtime_error("another file is still being written");
  done_ = 0;
  cancelled_ = false;
  outcome_ = std::async(std::launch::async, [this, file, work = std::move(work)] {
    std::vector<std::string> told{"Wrote " + file};
    const auto progress = [&](double fraction) {
      if (cancelled_) throw std::runtime_error("writing " + file + " was cancelled");
      done_ = fraction;
    };
    try {
      work(progress, [&](const std::string& warning) { told.push_back(warning); });
    } catch (const std::bad_alloc&) {
      told = {"error: there is not enough memory to write " + file};
    } catch (const std::exception& error) {
      told = {std::string("error: ") + error.what()};
    }
    return told;
  });
}

std::optional<double> BackgroundJob::progress() const {
  return outcome_.valid() ? std::optional(done_.load()) : std::nullopt;
}

std::vector<std::string> BackgroundJob::take_outcome() {
  if (!outcome_.valid() || outcome_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
    return {};
  return outcome_.get();
}

}  // namespace viewer
