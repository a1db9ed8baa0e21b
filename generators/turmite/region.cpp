#include "generators/turmite/region.hpp"

#include <map>

namespace turmite {

using scene::Vec3;

namespace {

/// For each row of cells along x, where it passes through the surface.
using Crossings = std::map<std::int64_t, std::vector<double>>;

void cross(const std::array<Vec3, 3>& corners, const Point& size, Crossings& crossings) {
  const auto& [a, b, c] = corners;
  const Vec3 normal = (b - a).cross(c - a);
  const Vec3 low = a.cwiseMin(b).cwiseMin(c).cwiseMax(0);
  const Vec3 high = a.cwiseMax(b).cwiseMax(c).cwiseMin((size - Point::Ones()).cast<double>());
  for (auto z = std::int64_t(low.z()); double(z) <= high.z() && normal.x() != 0; ++z) {
    for (auto y = std::int64_t(low.y()); double(y) <= high.y(); ++y) {
      // The rows are shifted a little, so that they miss the edges of regular shapes.
      const Vec3 row(0, double(y) + 1.4142e-5, double(z) + 2.7183e-5);
      const auto inside = [&](const Vec3& from, const Vec3& to) {
        return (to - from).cross(row - from).x() * normal.x() > 0;
      };
      if (inside(a, b) && inside(b, c) && inside(c, a))
        crossings[y + size.y() * z].push_back(normal.dot(a - row) / normal.x());
    }
  }
}

}  // namespace

bool Region::contains(const Point& point) const {
  const Point local = point - low;
  if ((local.array() < 0).any() || (local.array() >= size.array()).any()) return false;
  if (round)
    return ((2 * local + Point::Ones() - size).cast<double>().array() / size.cast<double>().array())
               .square()
               .sum() <= 1;
  return mask.empty() || mask[local.x() + size.x() * (local.y() + size.y() * local.z())];
}

scene::Affine Region::world_from_unit() const {
  return scene::translation((2 * low + size - Point::Ones()).cast<double>() / 2) *
         scene::scaling(size.cast<double>());
}

void Region::carve(const scene::Primitive& scene, const scene::Affine& unit_from_scene) {
  if (size.cast<double>().prod() > 1 << 28 || scene.summary().triangles > 2e7) {
    throw std::runtime_error(
        "a shape may have at most 2^28 cells in its box, and 20 million triangles");
  }
  mask.assign(size.prod(), false);
  const scene::Affine box_from_scene =
      scene::translation(-low.cast<double>()) * world_from_unit() * unit_from_scene;
  scene::for_each_part({&scene, box_from_scene}, [&](const scene::Placement& part) {
    const scene::Mesh& mesh = *part.primitive->mesh();
    const auto corner = [&](std::uint32_t i) {
      return Vec3(part.transform * mesh.positions[i].cast<double>());
    };
    Crossings crossings;
    for (const scene::Triangle& t : mesh.triangles)
      cross({corner(t[0]), corner(t[1]), corner(t[2])}, size, crossings);
    for (auto& [row, places] : crossings) {
      if (places.size() % 2 != 0)
        throw std::runtime_error(
            "the scene is not closed: a line enters one of its parts and never leaves");
      std::ranges::sort(places);
      for (std::size_t i = 0; i < places.size(); i += 2) {
        for (auto x = std::int64_t(std::max(0.0, std::ceil(places[i])));
             double(x) < places[i + 1] && x < size.x(); ++x)
          mask[x + size.x() * row] = true;
      }
    }
  });
}

}  // namespace turmite
