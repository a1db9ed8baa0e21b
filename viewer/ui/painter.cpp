#include "viewer/ui/painter.hpp"

namespace viewer {
namespace {

/// For the cut and the drawing. The interface and the swap take the rest of a twentieth of a
/// second.
constexpr double frame_seconds = 0.028;
/// How long nothing must change before the picture is finished.
constexpr double rest_seconds = 0.15;

double seconds_since(Clock::time_point then) {
  return std::chrono::duration<double>(Clock::now() - then).count();
}

/// First the samples get fewer, down to one for 3×3 pixels, and the splats larger all the way.
render::Shot roughened(render::Shot shot, double coarseness) {
  constexpr std::array samplings = {1.0, 0.75, 0.5, 0.5, 0.375, 0.375, 1.0 / 3};
  shot.finished = false;
  shot.sampling = samplings[std::min(std::size_t(coarseness), samplings.size() - 1)];
  shot.detail = {.cutoff = float(3 * std::exp2(coarseness / 2) * shot.sampling), .budget = 3e6};
  const auto scaled = [&](int side) { return std::max(1, int(side * shot.sampling)); };
  shot.size = {scaled(shot.size.width), scaled(shot.size.height)};
  shot.sampling = 1;
  return shot;
}

}  // namespace

void Painter::invalidate() {
  stale_ = true;
  finished_ = false;
  changed_ = Clock::now();
  if (!job_is_rough_) cancelled_ = true;
}

void Painter::interrupt() {
  cancelled_ = true;
  if (job_.valid()) job_.wait();
  job_ = {};
  invalidate();
}

void Painter::start(render::Shot shot, bool rough) {
  job_is_rough_ = rough;
  cancelled_ = false;
  job_done_ = false;
  job_ = std::async(std::launch::async, [this, shot = std::move(shot), rough] {
    const std::shared_ptr<void> announce(nullptr, [this](void*) {
      job_done_ = true;
      wake_();
    });
    return prepared_[rough ? 0 : 1].make(shot, &cancelled_);
  });
}

void Painter::adapt(double seconds) {
  const double excess = std::log2(seconds / frame_seconds);
  if (excess > 0 || excess < -0.6)
    coarseness_ = std::clamp(coarseness_ + std::clamp(excess * 0.7, -0.25, 1.5), 0.0, 11.0);
}

bool Painter::advance(const std::function<render::Shot()>& finished) {
  bool drawn = false;
  if (job_.valid() && job_done_ && job_.get() && !cancelled_) {
    renderer_.draw(prepared_[job_is_rough_ ? 0 : 1]);
    if (job_is_rough_) adapt(seconds_since(started_));
    finished_ = !job_is_rough_;
    drawn = new_picture_ = true;
  }
  if (job_.valid() || finished_) return drawn;
  if (stale_) {
    stale_ = false;
    render::Shot shot = roughened(finished(), coarseness_);
    started_ = Clock::now();
    start(std::move(shot), true);
  } else if (seconds_since(changed_) >= rest_seconds) {
    start(finished(), false);
  }
  return drawn;
}

std::optional<double> Painter::next_deadline() const {
  if (job_.valid() || finished_) return std::nullopt;
  return stale_ ? 0 : std::max(0.0, rest_seconds - seconds_since(changed_));
}

}  // namespace viewer
