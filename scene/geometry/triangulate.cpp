#include "scene/geometry/triangulate.hpp"

namespace scene {

std::vector<Eigen::Vector2d> flatten(const std::vector<Vec3>& corners) {
  Vec3 normal = Vec3::Zero();
  for (std::size_t i = 2; i < corners.size(); ++i) {
    normal += (corners[i - 1] - corners[0]).cross(corners[i] - corners[0]);
  }
  // Dropping a coordinate keeps collinear corners exactly collinear.
  int axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  const int across = axis == 0 ? 2 : 0;
  const int up = axis == 1 ? 2 : 1;
  const double sense = Vec3::Unit(across).cross(Vec3::Unit(up)).dot(normal) < 0 ? -1 : 1;
  std::vector<Eigen::Vector2d> flat;
  flat.reserve(corners.size());
  for (const Vec3& corner : corners) flat.emplace_back(sense * corner[across], corner[up]);
  return flat;
}

std::vector<Triangle> triangulate(const std::vector<Eigen::Vector2d>& corners) {
  const auto count = std::uint32_t(corners.size());
  const auto turn = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    const Eigen::Vector2d u = corners[b] - corners[a];
    const Eigen::Vector2d v = corners[c] - corners[a];
    return u.x() * v.y() - u.y() * v.x();
  };
  std::vector<std::uint32_t> next(count);
  std::vector<std::uint32_t> reflex;  // Only these can lie inside an ear.
  for (std::uint32_t i = 0; i < count; ++i) {
    next[i] = (i + 1) % count;
    if (turn((i + count - 1) % count, i, next[i]) <= 0) reflex.push_back(i);
  }
  const auto is_ear = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    return turn(a, b, c) > 0 && std::ranges::none_of(reflex, [&](std::uint32_t p) {
             if (corners[p] == corners[a] || corners[p] == corners[b] || corners[p] == corners[c]) {
               return false;
             }
             return turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
           });
  };
  std::vector<Triangle> triangles;
  std::uint32_t a = 0;
  std::uint32_t misses = 0;
  for (std::uint32_t left = count; left >= 3;) {
    const std::uint32_t b = next[a];
    // After a whole round without an ear the polygon is degenerate, and the rest is a fan.
    if (misses > left || is_ear(a, b, next[b])) {
      triangles.push_back({a, b, next[b]});
      next[a] = next[b];
      std::erase(reflex, b);
      if (misses <= left--) misses = 0;
    } else {
      a = b;
      ++misses;
    }
  }
  return triangles;
}

}  // namespace scene
