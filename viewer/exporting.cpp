#include "viewer/exporting.hpp"

namespace viewer {

void add_camera(scene::ExportJob& job, const render::Camera& camera, double aspect) {
  job.camera = {camera.eye(),       camera.target, camera.axes().col(1),
                camera.half_height, aspect,        camera.parallel};
}

void add_motion(scene::ExportJob& job, Snapshot snapshot, const Player::Frame& frame) {
  if (!scene::holds_motion(job.path) || job.options.solid ||
      std::ranges::any_of(frame.past_names, [](const auto& names) { return names != nullptr; }) ||
      std::ranges::none_of(snapshot.tracks,
                           [](const auto& track) { return bool(track.now.actors); }))
    return;
  for (Snapshot::Track& track : snapshot.tracks) track.steps.reset();
  Snapshot resting = snapshot;
  for (Snapshot::Track& track : resting.tracks) track.now.actors.reset();
  Player player;
  player.notice_ticks(snapshot.ticks, 0);
  const auto [seconds, endless] = player.extent(snapshot);
  job.root = frame.root;
  job.motion = {player.at(resting, {}).root, seconds, endless,
                [player, snapshot](double time, scene::Direction& direction) mutable {
                  const Player::Frame posed = player.at(snapshot, time);
                  direction = posed.direction;
                  return posed.root;
                }};
}

}  // namespace viewer
