#pragma once

#include "scene/graph/primitive.hpp"

namespace render {

using scene::Affine;
using scene::Box;
using scene::Ray;
using scene::Vec3;

struct Size {
  int width = 0;
  int height = 0;
  double aspect() const { return double(width) / height; }
  bool operator==(const Size&) const = default;
};

/// Looks at a target from a distance, and orbits about a pole through it.
///
/// View space has x to the right, y up and z into the screen, in units of that distance. So
/// however deep the zoom, what is looked at has coordinates near 1.
struct Camera {
  Vec3 target = Vec3::Zero();
  double distance = 1;
  double yaw = 0;
  double pitch = 0;
  bool parallel = false;
  /// About the line of sight, counter-clockwise.
  double roll = 0;
  /// The tangent of half the vertical field of view.
  double half_height = 0.3;
  /// The unit vector that yaw turns about, and that is up in the picture but for the roll.
  Vec3 pole = Vec3::UnitY();

  /// Columns: right, up, and from the target towards the eye.
  scene::Mat3 axes() const;
  Vec3 eye() const { return target + axes().col(2) * distance; }
  Affine view_from_world() const;
  /// Through a point of the picture, with both coordinates from -1 to 1 and y up.
  Ray ray(double x, double y, double aspect) const;
  /// The reverse of ray(). Nothing for a point behind the eye.
  std::optional<Eigen::Vector2d> project(const Vec3& point, double aspect) const;

  /// With y up and no roll, as after place().
  void look_from(const Vec3& towards_eye);
  /// The pole becomes the axis of the world that looks upright, or `up` itself if none does.
  void look_from(const Vec3& towards_eye, const Vec3& up);
  void place(const Vec3& from, const Vec3& to);
  /// Keeps the direction, and comes as close as shows all of the scene.
  void frame(const scene::Primitive& root, double aspect);
  void orbit(double right, double up);
  /// Turns about the eye.
  void turn(double right, double up);
  /// Along the camera's own axes, in units of the distance.
  void move(const Vec3& step);
  /// Scales the view about a point, which stays where it is in the picture.
  void zoom(const Vec3& centre, double factor);
  /// Moves the target along the line of sight to the depth of the point. The picture stays.
  void focus(const Vec3& point);

  bool operator==(const Camera&) const = default;
};

}  // namespace render
