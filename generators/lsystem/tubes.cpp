#include "generators/lsystem/tubes.hpp"

#include "generators/kit/sheets.hpp"

namespace lsystem {

using scene::Vec3;

namespace {

constexpr std::size_t most_vertices = 30'000;

template <class Value>
Value hermite(const Value& start, const Value& start_rate, const Value& end, const Value& end_rate,
              double t) {
  const double s = 1 - t;
  return start * (s * s * (1 + 2 * t)) + start_rate * (t * s * s) + end * (t * t * (1 + 2 * s)) -
         end_rate * (t * t * s);
}

Eigen::Vector2d section(const Ring& ring, double share) {
  if (ring.outline == nullptr) {
    const double angle = 360 * scene::degree * share;
    return {std::sin(angle), std::cos(angle)};
  }
  const auto& points = *ring.outline;
  const double place = share * double(points.size() - 1);
  const std::size_t below = std::min(std::size_t(place), points.size() - 2);
  return points[below] + (points[below + 1] - points[below]) * (place - double(below));
}

}  // namespace

Eigen::Quaterniond swing(const Vec3& from, const Vec3& to) {
  const Vec3 axis = from.cross(to);
  if (axis.squaredNorm() < 1e-24 && from.dot(to) >= 0) return Eigen::Quaterniond::Identity();
  return Eigen::Quaterniond(
      Eigen::AngleAxisd(std::atan2(axis.norm(), from.dot(to)),
                        axis.squaredNorm() < 1e-24 ? from.unitOrthogonal() : axis.normalized()));
}

Ring Tubes::extend(const Ring& from, Ring to, const Span& span, const Emit& emit) {
  if (mesh_.positions.size() > most_vertices || span.paint.texture != paint_.texture) flush(emit);
  if (mesh_.positions.empty()) origin_ = from.frame.translation();
  paint_ = span.paint;
  const Vec3 start = from.frame.translation() - origin_;
  const Vec3 end = to.frame.translation() - origin_;
  const double chord = (end - start).norm();
  if (!span.twists) {
    to.frame.linear() =
        swing(from.frame.linear().col(1), to.frame.linear().col(1)).matrix() * from.frame.linear();
  }
  const double girth = 180 * scene::degree * (from.radius + to.radius);
  to.along = from.along + (girth > 0 ? span.texture_rate * chord / girth : 0);
  if (chord == 0 && from.radius == to.radius) return to;
  const Vec3 start_rate = from.frame.linear().col(1) * chord * span.start_tangent;
  const Vec3 end_rate = to.frame.linear().col(1) * chord * span.end_tangent;
  const Eigen::Quaterniond first(from.frame.linear());
  const Eigen::Quaterniond last(to.frame.linear());
  const double widening = to.radius - from.radius;
  const auto point = [&](double u, double t) -> Vec3 {
    const Vec3 heading = (end - start) * (6 * t * (1 - t)) + start_rate * ((1 - t) * (1 - 3 * t)) +
                         end_rate * (t * (3 * t - 2));
    const Eigen::Quaterniond turn = first.slerp(t, last);
    const Eigen::Vector2d across = (section(from, u) * (1 - t) + section(to, u) * t) *
                                   hermite(from.radius, from.rate_after.value_or(widening),
                                           to.radius, to.rate_before.value_or(widening), t);
    return hermite(start, start_rate, end, end_rate, t) +
           swing(turn * Vec3::UnitY(), heading) * (turn * Vec3(across.x(), 0, across.y()));
  };
  const std::size_t begin = mesh_.positions.size();
  kit::add_sheet(mesh_, std::max(from.sides, to.sides), span.strips, point);
  for (std::size_t i = begin; i < mesh_.positions.size(); ++i) {
    bounds.extend(origin_ + mesh_.positions[i].cast<double>());
    float& t = mesh_.texture_coordinates[i].y();
    if (paint_.texture == 0)
      mesh_.colours.push_back(scene::to_rgba(from.colour * (1 - t) + to.colour * t));
    t = float(std::lerp(from.along, to.along, double(t)));
  }
  return to;
}

void Tubes::flush(const Emit& emit) {
  if (mesh_.triangles.empty()) return;
  emit({shapes_.mesh(std::exchange(mesh_, {})), scene::translation(origin_), paint_});
}

}  // namespace lsystem
