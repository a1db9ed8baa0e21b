#include "viewer/results.hpp"

#include <fmt/core.h>

#include "render/framing.hpp"
#include "render/gl/gl_accelerator.hpp"
#include "render/live/live_renderer.hpp"
#include "scene/graph/stats.hpp"
#include "viewer/exporting.hpp"
#include "viewer/film.hpp"
#include "viewer/look.hpp"

namespace viewer {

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

Photographer::Photographer()
    : renderer_(render::make_live_renderer({render::make_gl_accelerator()})) {}

scene::Image Photographer::take(const render::Shot& shot) {
  render::Picture picture;
  renderer_->finish(shot, picture, {});
  if (picture.incomplete && !std::exchange(warned_, true)) {
    base::tell(
        "warning: too many parts overlap to draw them all; some are shown as boxes or left out");
  }
  return std::move(picture.image);
}

void write_results(const Settings& settings, const Snapshot& snapshot, const Player::Frame& frame,
                   const render::Camera& camera, const render::Style& own, render::Size size) {
  if (!settings.screenshot.empty() || settings.film.is_wanted()) {
    const render::Style style = SceneLook().completed(own, snapshot.root, snapshot.view);
    if (!settings.screenshot.empty()) {
      scene::save_image(Photographer().take({frame.drawn, frame.camera(camera), frame.style(style),
                                             size, settings.every_part}),
                        settings.screenshot);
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

}  // namespace viewer
