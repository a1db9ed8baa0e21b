#include "generators/lsystem/faces.hpp"

#include "generators/kit/key.hpp"
#include "scene/geometry/shapes.hpp"
#include "scene/geometry/triangulate.hpp"

namespace lsystem {

using scene::Vec3;

void Faces::add_corner(const Vec3& position) {
  if (open_.empty()) return;
  auto& [frame, corners] = open_.back();
  const Vec3 corner = frame.inverse(Eigen::Isometry) * position;
  if (corners.size() == scene::max_polygon_corners)
    throw std::runtime_error("a polygon has more than 20000 corners; use a smaller depth");
  if (corners.empty() || corner != corners.back()) corners.push_back(corner);
}

kit::Placed Faces::close() {
  if (open_.empty()) return {};
  auto [frame, corners] = std::move(open_.back());
  open_.pop_back();
  // Tolerances follow the polygon's size, so that tiny ones keep their shapes.
  double size = 0;
  for (const Vec3& corner : corners) size = std::max(size, (corner - corners[0]).norm());
  const auto same = [size](const Vec3& a, const Vec3& b) { return (a - b).norm() <= 1e-9 * size; };
  corners.erase(std::unique(corners.begin(), corners.end(), same), corners.end());
  if (corners.size() > 1 && same(corners.back(), corners[0])) corners.pop_back();
  if (corners.size() < 3 || !std::isnormal(size)) return {};
  const int exponent = std::ilogb(size * 1.1);
  kit::Key key;
  key.add(exponent);
  std::vector<oni::Point> outline;
  for (const Vec3& corner : corners) {
    key.add_all(Vec3((corner * std::ldexp(1e7, -exponent)).array().round()));
    outline.push_back({{corner.x(), corner.y(), corner.z()}});
  }
  kit::ShapeId& face = meshes_[key.bytes];
  if (face == kit::nothing) {
    scene::Mesh mesh;
    scene::add_polygon(mesh, outline);
    face = shapes_.mesh(mesh);
  }
  return {face, frame};
}

}  // namespace lsystem
