#pragma once

#include "viewer/player.hpp"
#include "viewer/settings.hpp"

namespace viewer {

/// Who has the camera. Behaviours have it if they ask; else it frames the scene, whatever that
/// becomes. Only the user's moving it ends either.
class CameraRig {
 public:
  /// Gives the camera that the settings and the streams wish for, at an aspect.
  using Framer = std::function<render::Camera(const Settings&, const Snapshot&, double aspect)>;

  CameraRig(const Settings& settings, Framer framer);

  const render::Camera& camera() const { return camera_; }
  /// Brings the camera up to date. The scene is framed again only if something has changed.
  void update(const Snapshot& snapshot, const Player::Frame& frame, double aspect);
  void scene_changed() { framed_for_.reset(); }
  /// Frames this in place of the whole scene, if it would be lost there. Null ends that.
  void attend_to(const scene::PrimitivePtr& step);
  /// The camera for a picture of another shape than the window's.
  render::Camera for_aspect(const Snapshot& snapshot, const Player::Frame& frame,
                            double aspect) const;

  /// The camera, for a move by the user.
  render::Camera& steer();
  /// Stops framing the scene, and leaves the camera to behaviours.
  void hold() { follows_scene_ = false; }
  /// Gives the camera back, as at the start.
  void reset();
  /// Frames the scene from this side, from now on.
  void look_along(const scene::Vec3& towards_eye);
  void switch_parallel();

  /// Whether behaviours may move the camera.
  bool directed = true;
  bool follows_selection = false;
  /// Cockpit flight: the camera goes ahead, and turns towards the pointer.
  bool flying = false;

 private:
  bool frames(const Player::Frame& frame) const;
  render::Camera framed(const Snapshot& snapshot, double aspect) const;

  const Settings& settings_;
  Framer framer_;
  render::Camera camera_;
  bool follows_scene_ = true;
  std::optional<scene::Vec3> direction_;
  scene::PrimitivePtr step_;
  /// The aspect, while the framing is up to date.
  std::optional<double> framed_for_;
};

}  // namespace viewer
