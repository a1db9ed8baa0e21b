#include "scene/motion/path.hpp"

namespace scene {

/// De Boor's algorithm. A polyline is the clamped spline of degree 1, and a Bézier curve the one of
/// the highest degree.
Vec3 Path::at(double fraction) const {
  const int count = int(points.size());
  const bool closed = kind == Kind::loop;
  const int degree = closed ? 3
                            : std::min(count - 1, kind == Kind::linear   ? 1
                                                  : kind == Kind::spline ? 3
                                                                         : count);
  const int spans = closed ? count : count - degree;
  const double place =
      (closed ? fraction - std::floor(fraction) : std::clamp(fraction, 0.0, 1.0)) * spans;
  const int span = std::min(int(place), spans - 1);
  const auto knot = [&](int i) { return double(closed ? i : std::clamp(i, 0, spans)); };
  std::vector<Vec3> d;
  for (int i = 0; i <= degree; ++i) d.push_back(points[(span + i) % count]);
  for (int round = 1; round <= degree; ++round) {
    for (int i = degree; i >= round; --i) {
      const double from = knot(span + i - degree);
      d[i] = d[i - 1] + (d[i] - d[i - 1]) * (place - from) / (knot(span + i + 1 - round) - from);
    }
  }
  return d.back();
}

Mat3 Path::heading(double fraction) const {
  const Vec3 ahead = (at(fraction + 1e-5) - at(fraction - 1e-5)).normalized();
  if (ahead.isZero()) return Mat3::Identity();
  const Vec3 side = Vec3::UnitY().cross(ahead);
  Mat3 turn;
  turn.col(0) = side.isZero() ? Vec3::UnitX() : side.normalized();
  turn.col(1) = ahead.cross(turn.col(0));
  turn.col(2) = ahead;
  return turn;
}

/// The lengths of the hops are a geometric series, so any moment is found without those before it.
Vec3 Toss::at(double seconds, double height) const {
  const auto flown = [&](double speed, double time) { return (speed - gravity * time / 2) * time; };
  const auto place = [&](double run, double rise) {
    return Vec3(run * velocity.x(), rise, run * velocity.z());
  };
  const double impact = std::sqrt(velocity.y() * velocity.y() + 2 * gravity * height);
  const double landing = (velocity.y() + impact) / gravity;
  if (seconds <= landing) return place(seconds, flown(velocity.y(), seconds));
  const double all_hops = 2 * impact * bounce / gravity / (1 - bounce);
  const double all_runs = all_hops * bounce / (1 + bounce);
  const double left = landing + all_hops - seconds;
  if (left <= 0) return place(landing + all_runs, -height);
  // The present hop is this share of the first.
  const double share = std::pow(bounce, std::floor(std::log(left / all_hops) / std::log(bounce)));
  const double in_hop = share * all_hops - left;
  return place(landing + all_runs * (1 - share * share) + share * bounce * in_hop,
               flown(share * bounce * impact, in_hop) - height);
}

}  // namespace scene
