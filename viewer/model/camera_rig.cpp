#include "viewer/model/camera_rig.hpp"

#include "render/framing.hpp"

namespace viewer {

CameraRig::CameraRig(const Settings& settings, Framer framer)
    : settings_(settings), framer_(std::move(framer)), camera_{.parallel = settings.parallel} {}

bool CameraRig::frames(const Player::Frame& frame) const {
  return follows_scene_ && !(directed && frame.direction.eye && frame.direction.look);
}

render::Camera CameraRig::framed(const Snapshot& snapshot, double aspect) const {
  Settings asked = settings_;
  asked.parallel = camera_.parallel;
  Snapshot seen = snapshot;
  const auto size_of = [](const scene::Primitive& root) {
    const scene::Box box = render::subject_box(root);
    return box.isEmpty() ? INFINITY : box.sizes().norm();
  };
  if (step_ && 4 * size_of(*step_) < size_of(*snapshot.root)) seen.root = step_;
  if (!direction_) return framer_(asked, seen, aspect);
  asked.start_position.reset();
  asked.eye_and_target.reset();
  seen.view = {.towards_eye = std::array{direction_->x(), direction_->y(), direction_->z()}};
  return framer_(asked, seen, aspect);
}

void CameraRig::attend_to(const scene::PrimitivePtr& step) {
  if (std::exchange(step_, step) != step) scene_changed();
}

void CameraRig::update(const Snapshot& snapshot, const Player::Frame& frame, double aspect) {
  if (!frames(frame)) {
    framed_for_.reset();
  } else if (std::exchange(framed_for_, aspect) != aspect) {
    camera_ = framed(snapshot, aspect);
  }
  if (!directed) return;
  // Placing a camera where it is would still change its last digits, and so the picture.
  const render::Camera moved = frame.camera(camera_);
  const double change =
      (moved.eye() - camera_.eye()).norm() + (moved.target - camera_.target).norm();
  if (change > 1e-9 * camera_.distance) camera_ = moved;
}

render::Camera CameraRig::for_aspect(const Snapshot& snapshot, const Player::Frame& frame,
                                     double aspect) const {
  if (!frames(frame)) return camera_;
  const render::Camera own = framed(snapshot, aspect);
  return directed ? frame.camera(own) : own;
}

render::Camera& CameraRig::steer() {
  follows_scene_ = directed = false;
  return camera_;
}

void CameraRig::reset() {
  follows_scene_ = directed = true;
  follows_selection = flying = false;
  direction_.reset();
  framed_for_.reset();
}

void CameraRig::look_along(const scene::Vec3& towards_eye) {
  reset();
  directed = false;
  direction_ = towards_eye;
  camera_.look_from(towards_eye);
}

void CameraRig::switch_parallel() {
  camera_.parallel = !camera_.parallel;
  framed_for_.reset();
}

}  // namespace viewer
