#include "viewer/results.hpp"

#include <fmt/core.h>

#include "scene/graph/bounds.hpp"
#include "scene/graph/stats.hpp"
#include "viewer/film.hpp"

namespace viewer {

render::Camera first_camera(const Settings& settings, const Snapshot& snapshot, double aspect) {
  const scene::Box box = scene::tight_box(*snapshot.root, 0.002, 20'000);
  render::Camera camera{.parallel = settings.parallel};
  if (settings.eye_and_target) {
    camera.place((*settings.eye_and_target)[0], (*settings.eye_and_target)[1]);
  } else if (settings.start_position) {
    camera.place(*settings.start_position,
                 box.isEmpty() ? *settings.start_position : box.center().eval());
  } else {
    camera.look_from(scene::towards_eye(box, snapshot.view));
    camera.frame(*snapshot.root, aspect);
  }
  return camera;
}

render::Style style_for(render::Style style, const Snapshot& snapshot) {
  if (!style.background)
    style.background = scene::parse_colour(snapshot.view.background.value_or(""));
  return style;
}

void save_picture(const render::Shot& shot, const std::filesystem::path& path) {
  render::Prepared prepared;
  prepared.make(shot);
  if (prepared.scene.exhausted) {
    base::tell(
        "warning: too many parts overlap to draw them all; some are shown as boxes or left out");
  }
  render::Renderer renderer;
  renderer.draw(prepared);
  scene::save_image(renderer.read(), path);
}

void write_results(const Settings& settings, const Snapshot& snapshot, const Player::Frame& frame,
                   const render::Camera& camera, const render::Style& own, render::Size size) {
  const render::Style style = style_for(own, snapshot);
  if (!settings.screenshot.empty()) {
    render::Shot shot =
        render::finished_shot(frame.drawn, frame.camera(camera), frame.style(style), size);
    shot.detail.every_part = settings.every_part;
    save_picture(shot, settings.screenshot);
  }
  if (settings.film.is_wanted()) write_film(settings, snapshot, camera, style);
  if (!settings.out.empty()) {
    scene::export_scene({frame.drawn, snapshot.view, settings.out, settings.exporting, base::tell});
  }
  if (settings.stats) {
    fmt::print("{}\n", scene::stats_json(*frame.drawn, snapshot.ticks,
                                         {{"streams", double(snapshot.root->size())}}));
  }
}

}  // namespace viewer
