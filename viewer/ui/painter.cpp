#include "viewer/ui/painter.hpp"

#include "render/gl/context.hpp"
#include "render/gl/gl_accelerator.hpp"
#include "render/live/live_renderer.hpp"

namespace viewer {
namespace {

/// How long nothing must change before the picture is finished.
constexpr double rest_seconds = 0.15;
/// Until then, so many previews sharpen each other.
constexpr int most_previews = 4;

}  // namespace

Painter::Painter(std::function<void()> wake)
    : wake_(std::move(wake)),
      renderer_(render::make_live_renderer(
          {render::make_gl_accelerator(), !render::Device::current().is_software()})) {}

void Painter::invalidate() {
  previews_ = samples_ = 0;
  traced_.reset();
  finished_ = false;
  changed_ = Clock::now();
  stop_.request_stop();
}

void Painter::interrupt() {
  invalidate();
  if (job_.valid()) job_.wait();
  job_ = {};
}

double Painter::seconds_at_rest() const {
  return std::chrono::duration<double>(Clock::now() - changed_).count();
}

void Painter::start(render::Shot shot, bool preview) {
  job_is_preview_ = preview;
  job_done_ = false;
  stop_ = {};
  if (!shot.style.tracing.is_on()) tracer_.reset();
  if (!preview && shot.style.tracing.is_on()) {
    if (!tracer_) tracer_ = std::make_unique<render::PathRenderer>();
    traced_ = shot;
  }
  job_ = std::async(std::launch::async,
                    [this, shot = std::move(shot), preview, stop = stop_.get_token()] {
                      const std::shared_ptr<void> announce(nullptr, [this](void*) {
                        job_done_ = true;
                        wake_();
                      });
                      if (preview) renderer_->preview(shot, making_);
                      if (!preview && tracer_) return tracer_->refine(shot, making_, stop);
                      return preview || renderer_->finish(shot, making_, stop);
                    });
}

bool Painter::advance(const std::function<render::Shot()>& shot) {
  bool made = false;
  try {
    if (job_.valid() && job_done_ && job_.get()) {
      std::swap(making_, made_);
      finished_ = made_.finished && previews_ > 0;
      if (traced_) samples_ = tracer_->samples();
      made = new_picture_ = true;
    }
    if (!job_.valid() && !finished_) {
      const bool rests = previews_ > 0 && seconds_at_rest() >= rest_seconds;
      if (rests || previews_ < most_previews) start(traced_ ? *traced_ : shot(), !rests);
      ++previews_;
    }
    if (made) presenter_.upload(made_.image);
  } catch (...) {
    finished_ = true;
    throw;
  }
  return made;
}

std::optional<double> Painter::next_deadline() const {
  if (job_.valid() || finished_) return std::nullopt;
  return previews_ < most_previews ? 0 : std::max(0.0, rest_seconds - seconds_at_rest());
}

}  // namespace viewer
