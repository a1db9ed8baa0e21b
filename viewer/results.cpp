#include "viewer/results.hpp"

#include <fmt/core.h>

#include <atomic>

#include "base/progress.hpp"
#include "render/framing.hpp"
#include "scene/graph/stats.hpp"
#include "viewer/exporting.hpp"
#include "viewer/film.hpp"
#include "viewer/look.hpp"

namespace viewer {
namespace {

void write_screenshot(const Settings& settings, const render::Shot& shot) {
  const Shard& shard = settings.shard;
  const auto edge = [&](std::int64_t index) { return int(shot.size.height * index / shard.count); };
  const render::Rows rows{edge(shard.index), edge(shard.index + 1)};
  base::ProgressBar bar("tracing");
  const auto show = [&](double fraction) { bar.update(fraction); };
  Photographer photographer(settings);
  const scene::Image image =
      photographer.take(shot, settings.film.progress ? settings.film.progress : show, rows);
  if (!shard.take) return scene::save_image(image, settings.screenshot);
  const auto row = [&](std::ptrdiff_t y) { return image.pixels.begin() + y * image.width; };
  for (int y = rows.first; y < rows.end; ++y) shard.take(y, {image.width, 1, {row(y), row(y + 1)}});
}

}  // namespace

render::Camera first_camera(const Settings& settings, const Snapshot& snapshot, double aspect) {
  render::Camera camera{.parallel = settings.parallel};
  if (settings.eye_and_target) {
    camera.place((*settings.eye_and_target)[0], (*settings.eye_and_target)[1]);
  } else if (settings.start_position) {
    const scene::Box box = render::subject_box(*snapshot.root);
    camera.place(*settings.start_position,
                 box.isEmpty() ? *settings.start_position : box.center().eval());
  } else {
    camera = render::frame_scene(*snapshot.root, snapshot.view, aspect, settings.parallel);
  }
  return camera;
}

void write_results(const Settings& settings, const Snapshot& snapshot, const Player::Frame& frame,
                   const render::Camera& camera, const render::Style& own, render::Size size) {
  if (!settings.screenshot.empty() || settings.film.is_wanted()) {
    const render::Style style = SceneLook().completed(own, snapshot.root, snapshot.view);
    if (!settings.screenshot.empty()) {
      write_screenshot(settings, {frame.drawn, frame.camera(camera), frame.style(style), size,
                                  settings.every_part});
    }
    if (settings.film.is_wanted()) write_film(settings, snapshot, camera, style);
  }
  if (!settings.out.empty()) {
    scene::ExportJob job{frame.drawn, snapshot.view, settings.out, settings.exporting, base::tell};
    if (!settings.time) add_motion(job, snapshot, frame);
    add_camera(job, job.motion ? camera : frame.camera(camera), size.aspect());
    scene::export_scene(job);
  }
  if (settings.stats) {
    fmt::print("{}\n", scene::stats_json(*frame.drawn, snapshot.ticks,
                                         {{"streams", double(snapshot.root->size())}}));
  }
}

int run_headless(const Settings& settings) {
  std::atomic<unsigned> changes = 0;
  Receiver receiver(settings, [&] {
    ++changes;
    changes.notify_one();
  });
  for (unsigned seen = changes; !receiver.is_finished(); seen = changes) changes.wait(seen);
  if (receiver.has_failed()) return 1;
  // The process ends with this, and frees a large scene faster than its destructors would.
  static const Snapshot* volatile kept = nullptr;
  kept = new Snapshot(receiver.snapshot(true));
  const Snapshot& snapshot = *kept;
  Player player;
  player.notice_ticks(snapshot.ticks, 0);
  const bool draws = !settings.screenshot.empty() || settings.film.is_wanted() ||
                     scene::holds_motion(settings.out);
  const render::Camera camera =
      draws ? first_camera(settings, snapshot, settings.size.aspect()) : render::Camera();
  write_results(settings, snapshot, player.at(snapshot, settings.time), camera, settings.style,
                settings.size);
  return 0;
}

}  // namespace viewer
