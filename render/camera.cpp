#include "render/camera.hpp"

#include "scene/graph/bounds.hpp"

namespace render {
namespace {

/// A rotation that takes y to the pole.
scene::Mat3 world_from_upright(const Vec3& pole) {
  scene::Mat3 axes = scene::Mat3::Identity();
  if (pole != Vec3::UnitY()) axes << pole.unitOrthogonal(), pole, pole.unitOrthogonal().cross(pole);
  return axes;
}

}  // namespace

scene::Mat3 Camera::axes() const {
  return world_from_upright(pole) *
         (scene::rotation(Vec3::UnitY(), yaw) * scene::rotation(Vec3::UnitX(), -pitch) *
          scene::rotation(Vec3::UnitZ(), roll))
             .linear();
}

Affine Camera::view_from_world() const {
  Affine view = Affine::Identity();
  view.linear() = Vec3(1, 1, -1).asDiagonal() * axes().transpose() / distance;
  view.translation() = Vec3::UnitZ() - view.linear() * target;
  return view;
}

Ray Camera::ray(double x, double y, double aspect) const {
  const Vec3 across = axes() * Vec3(x * aspect, y, 0) * half_height;
  const Vec3 forward = -axes().col(2);
  if (parallel) return {eye() + across * distance, forward};
  return {eye(), forward + across};
}

std::optional<Eigen::Vector2d> Camera::project(const Vec3& point, double aspect) const {
  const Vec3 seen = view_from_world() * point;
  const double w = (parallel ? 1 : seen.z()) * half_height;
  if (w <= 1e-6) return std::nullopt;
  return Eigen::Vector2d(seen.x() / (w * aspect), seen.y() / w);
}

void Camera::look_from(const Vec3& towards_eye) {
  yaw = std::atan2(towards_eye.x(), towards_eye.z());
  pitch = std::atan2(towards_eye.y(), std::hypot(towards_eye.x(), towards_eye.z()));
  pole = Vec3::UnitY();
  roll = 0;
}

void Camera::look_from(const Vec3& towards_eye, const Vec3& up) {
  const Vec3 back = towards_eye.stableNormalized();
  const Vec3 across = up.stableNormalized().cross(back);
  if (across.norm() < 1e-9) return look_from(towards_eye);
  const Vec3 right = across.normalized();
  const Vec3 above = back.cross(right);
  Vec3 upright = above;
  double lean = 0;
  double least = 20 * scene::degree;
  for (int i = 0; i < 3; ++i) {
    const double sign = above[i] < 0 ? -1 : 1;
    const double angle = std::atan2(sign * right[i], sign * above[i]);
    if (std::abs(above[i]) < 0.05 || std::abs(angle) >= least) continue;
    upright = sign * Vec3::Unit(i);
    lean = angle;
    least = std::abs(angle);
  }
  look_from(world_from_upright(upright).transpose() * back);
  pole = upright;
  roll = lean;
}

void Camera::place(const Vec3& from, const Vec3& to) {
  target = from == to ? Vec3(to - Vec3::UnitZ()) : to;
  distance = (from - target).norm();
  look_from(from - target);
}

/// Each side of the view is pushed in until it touches the scene.
void Camera::frame(const scene::Primitive& root, double aspect) {
  if (root.empty()) return;
  constexpr double margin = 1.18;
  const double tolerance = 0.002 * root.summary().radius;
  const auto reach = [&](const Vec3& way) {
    return scene::reach(root, axes() * way, tolerance, 12'000);
  };
  Vec3 middle(0, 0, (reach(Vec3::UnitZ()) - reach(-Vec3::UnitZ())) / 2);
  // Centres the scene between two sides of that slope, and returns how far off they meet.
  const auto fit = [&](int axis, double slope) {
    const Vec3 lean(0, 0, parallel ? 0 : slope);
    const double high = reach(lean + Vec3::Unit(axis));
    const double low = reach(lean - Vec3::Unit(axis));
    middle[axis] = (high - low) / 2;
    return (high + low) / 2 / slope - (parallel ? 0 : middle.z());
  };
  const Eigen::Vector2d slopes = Eigen::Vector2d(aspect, 1) * half_height / margin;
  const Eigen::Vector2d needed(fit(0, slopes[0]), fit(1, slopes[1]));
  distance = needed.maxCoeff();
  // Along the other axis the scene fills a narrower angle, and its near side weighs less in that.
  const int loose = needed[0] < needed[1] ? 0 : 1;
  if (!parallel && needed[loose] > 0 && needed[loose] < 0.9 * distance)
    fit(loose, slopes[loose] * needed[loose] / distance);
  target = axes() * middle;
  if (distance <= 0) distance = 1;
}

void Camera::orbit(double right, double up) {
  yaw += right;
  pitch = std::clamp(pitch + up, -90 * scene::degree, 90 * scene::degree);
}

void Camera::turn(double right, double up) {
  const Vec3 from = eye();
  orbit(-right, -up);
  target = from - axes().col(2) * distance;
}

void Camera::move(const Vec3& step) { target += axes() * step * distance; }

void Camera::zoom(const Vec3& centre, double factor) {
  // Closer than this, double precision could no longer tell pixels apart.
  const double closest = std::max(1e-12 * centre.norm(), 1e-30);
  factor = std::clamp(distance * factor, std::min(closest, distance), 1e20) / distance;
  target = centre + (target - centre) * factor;
  distance *= factor;
}

void Camera::focus(const Vec3& point) {
  const double depth = (eye() - point).dot(axes().col(2));
  if (!parallel && depth <= 0) return;
  target += axes().col(2) * (distance - depth);
  if (!parallel) distance = depth;
}

}  // namespace render
