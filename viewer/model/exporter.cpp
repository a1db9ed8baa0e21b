#include "viewer/model/exporter.hpp"

namespace viewer {

void Exporter::start(scene::ExportJob job) {
  if (outcome_.valid()) return;
  done_ = 0;
  cancelled_ = false;
  outcome_ = std::async(std::launch::async, [this, job = std::move(job)]() mutable {
    std::vector<std::string> told{"Exported " + job.path.string()};
    job.warn = [&](const std::string& warning) { told.push_back(warning); };
    job.progress = [this](double fraction) {
      if (cancelled_) throw std::runtime_error("the export was cancelled");
      done_ = fraction;
    };
    try {
      scene::export_scene(job);
    } catch (const std::bad_alloc&) {
      told = {"error: there is not enough memory for the export"};
    } catch (const std::exception& error) {
      told = {std::string("error: ") + error.what()};
    }
    return told;
  });
}

std::optional<double> Exporter::progress() const {
  return outcome_.valid() ? std::optional(done_.load()) : std::nullopt;
}

std::vector<std::string> Exporter::take_outcome() {
  if (!outcome_.valid() || outcome_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
    return {};
  return outcome_.get();
}

}  // namespace viewer
