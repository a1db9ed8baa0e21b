#include "viewer/photographer.hpp"

#include <fmt/core.h>

#include <atomic>

#include "render/live/live_renderer.hpp"

namespace viewer {
namespace {

std::atomic<bool> interrupted = false;

struct sigaction catch_one_interrupt() {
  interrupted = false;
  struct sigaction action {};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = int(SA_RESETHAND | SA_RESTART);
  struct sigaction old {};
  ::sigaction(SIGINT, &action, &old);
  return old;
}

}  // namespace

Photographer::~Photographer() {
  if (old_action_) ::sigaction(SIGINT, &*old_action_, nullptr);
}

bool Photographer::is_interrupted() const { return old_action_ && interrupted; }

scene::Image Photographer::take(const render::Shot& shot,
                                const std::function<void(double)>& progress, render::Rows rows) {
  render::Picture picture;
  if (shot.style.tracing.is_on()) {
    // A shard that was cut short would spoil the whole.
    if (!old_action_ && settings_.headless && !settings_.shard.take)
      old_action_ = catch_one_interrupt();
    if (!tracer_) tracer_ = std::make_unique<render::PathRenderer>();
    const bool was_interrupted = is_interrupted();
    tracer_->rows = rows;
    tracer_->progress = [&](double fraction) {
      if (progress) progress(fraction);
      return !is_interrupted();
    };
    if (!tracer_->finish(shot, picture, {}) && !was_interrupted) {
      base::tell(fmt::format("interrupted; keeping the picture at {} of its samples a pixel",
                             tracer_->samples()));
    }
  } else {
    if (shot.every_part && !settings_.accelerator)
      throw base::UsageError("--every-part with --render live needs OpenGL; use anima-viewer");
    if (!live_) live_ = render::make_live_renderer({settings_.accelerator});
    live_->finish(shot, picture, {});
  }
  if (picture.incomplete && !std::exchange(warned_, true)) {
    base::tell(
        "warning: too many parts overlap to draw them all; some are shown as boxes or left out");
  }
  return std::move(picture.image);
}

}  // namespace viewer
