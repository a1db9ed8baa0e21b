#include "render/path/path_renderer.hpp"

#include <chrono>

#include "render/path/tracer.hpp"

namespace render {

class PathRenderer::Job {
 public:
  explicit Job(const PathRenderer& options) : options_(options) {}

  void begin(const Shot& shot) {
    if (tracer_ && shot == shot_ && options_.rows == rows_) return;
    tracer_.reset();
    walkers_.clear();
    began_ = Clock::now();
    // What the graph has measured depends on these.
    if (!graph_ || shot.style.textures != shot_.style.textures ||
        shot.style.alpha_test != shot_.style.alpha_test)
      graph_.emplace();
    shot_ = shot;
    rows_ = options_.rows;
    sensor_.clear(shot.size);
    samples_ = 0;
    const path::Tracer tracer(shot, graph_->prepare(shot.root));
    for (int i = 0; i < workers_.count(); ++i) walkers_.push_back({tracer.walker()});
    tracer_ = tracer;
  }

  int samples() const { return samples_; }
  bool is_done() const { return samples_ >= shot_.style.tracing.most_samples() || is_late(); }

  /// Returns false if it was stopped. The first pass is quick, and gives every pixel a path.
  bool add_pass(const std::stop_token& stop) {
    const int most = shot_.style.tracing.most_samples();
    const int goal = std::min(most, samples_ + std::clamp(samples_, 1, largest_pass));
    const int across = (shot_.size.width + tile - 1) / tile;
    const int first = std::max(rows_.first - path::denoiser_reach, 0);
    const int end = std::min(rows_.end + path::denoiser_reach, shot_.size.height);
    const int tiles = across * ((end - first + tile - 1) / tile);
    std::atomic<bool> stopped = false;
    std::atomic<bool> whole = true;
    workers_.for_each(tiles, [&](int index, int worker) {
      if (worker == 0 && options_.progress && !stopped) {
        const double paths = (samples_ + double(goal - samples_) * index / tiles) / most;
        stopped = !options_.progress(std::max(paths, share_of_time())) && samples_ > 0;
      }
      const int left = index % across * tile;
      const int top = first + index / across * tile;
      for (int y = top; y < std::min(top + tile, end); ++y) {
        if (stopped || stop.stop_requested() || is_late()) {
          whole = false;
          return;
        }
        for (int x = left; x < std::min(left + tile, shot_.size.width); ++x) {
          const std::size_t pixel = std::size_t(y) * shot_.size.width + x;
          for (int number = sensor_.counts[pixel]; number < goal; ++number)
            sensor_.add(pixel, tracer_->trace(x, y, number, walkers_[worker].walker));
        }
      }
    });
    if (whole) samples_ = goal;
    return !stopped && !stop.stop_requested();
  }

  void deliver(Picture& picture) {
    picture.finished = is_done();
    picture.incomplete =
        std::ranges::any_of(walkers_, [](const Own& own) { return own.walker.is_exhausted(); });
    path::develop(sensor_, shot_.style, workers_, picture.image);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int tile = 16;
  static constexpr int largest_pass = 8;

  /// Two threads must not write to one line of the cache.
  struct alignas(128) Own {
    path::Walker walker;
  };

  double share_of_time() const {
    const std::optional<double>& allowed = shot_.style.tracing.seconds;
    return allowed ? std::chrono::duration<double>(Clock::now() - began_).count() / *allowed : 0;
  }
  bool is_late() const { return samples_ > 0 && share_of_time() >= 1; }

  const PathRenderer& options_;
  base::Workers workers_;
  Shot shot_;
  Rows rows_;
  std::optional<path::Graph> graph_;
  std::optional<path::Tracer> tracer_;
  std::vector<Own> walkers_;
  path::Sensor sensor_;
  int samples_ = 0;
  Clock::time_point began_;
};

PathRenderer::PathRenderer() : job_(std::make_unique<Job>(*this)) {}

PathRenderer::~PathRenderer() = default;

int PathRenderer::samples() const { return job_->samples(); }

bool PathRenderer::refine(const Shot& shot, Picture& picture, const std::stop_token& stop) {
  job_->begin(shot);
  if (!job_->is_done() && !job_->add_pass(stop)) return false;
  job_->deliver(picture);
  return true;
}

bool PathRenderer::finish(const Shot& shot, Picture& picture, const std::stop_token& stop) {
  job_->begin(shot);
  bool going = true;
  while (going && !job_->is_done()) going = job_->add_pass(stop);
  job_->deliver(picture);
  return going;
}

}  // namespace render
