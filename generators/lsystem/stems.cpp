#include "generators/lsystem/stems.hpp"

#include <bit>

#include "scene/geometry/shapes.hpp"

namespace lsystem {

using scene::Vec3f;

namespace {

/// Of radius 1 and length 1. Its caps are `cap` high, which makes them round once it is scaled.
scene::Mesh capsule(float cap, float narrowing) {
  constexpr std::uint32_t sides = 8;
  constexpr std::array<float, 6> latitudes = {-90, -45, 0, 0, 45, 90};
  scene::Mesh mesh;
  for (std::uint32_t ring = 0; ring < latitudes.size(); ++ring) {
    const float up = std::sin(latitudes[ring] * float(scene::degree));
    const float out = std::sqrt(std::max(0.F, 1 - up * up));
    const float radius = ring < 3 ? 1 : narrowing;
    for (std::uint32_t side = 0; side < sides; ++side) {
      const float angle = float(360 * scene::degree) * float(side) / sides;
      const Vec3f way(out * std::sin(angle), up, out * std::cos(angle));
      mesh.positions.emplace_back(radius * way.x(), (ring < 3 ? 0.F : 1.F) + radius * cap * up,
                                  radius * way.z());
      mesh.normals.emplace_back(Vec3f(way.x(), up / cap, way.z()).normalized());
      const std::uint32_t here = ring * sides + side;
      const std::uint32_t next = ring * sides + (side + 1) % sides;
      if (ring > 1) mesh.triangles.push_back({here - sides, next - sides, next});
      if (ring > 0 && ring + 1 < latitudes.size())
        mesh.triangles.push_back({here - sides, next, here});
    }
  }
  return mesh;
}

}  // namespace

kit::ShapeId Stems::make(int grade) {
  const kit::ShapeId shape = shapes_.mesh(capsule(std::exp2(float(grade) / 2), float(narrowing_)));
  is_rod_.resize(shape + 1);
  is_rod_[shape] = true;
  return meshes_[grade + last_grade] = shape;
}

void Stems::make_all() {
  for (int grade = -last_grade; grade <= last_grade; ++grade) make(grade);
}

kit::Placed Stems::rod(const scene::Affine& frame, double length, double width,
                       const scene::Colour& colour) {
  if (std::abs(length) < 1e-6 * width) length = 1e-6 * width;
  const double slimness = width / 2 / std::abs(length);
  const int exponent = int(std::bit_cast<std::uint64_t>(slimness * slimness) >> 52 & 2047) - 1023;
  const int grade = slimness >= 0 ? std::clamp(exponent, -last_grade, last_grade) : 0;
  const kit::ShapeId known = meshes_[grade + last_grade];
  const kit::ShapeId shape = known != kit::nothing ? known : make(grade);
  kit::Placed placed{shape, frame, kit::Paint::solid(colour)};
  double* numbers = placed.transform.data();
  for (int row = 0; row < 3; ++row) {
    numbers[row] *= width / 2;
    numbers[3 + row] *= length;
    numbers[6 + row] *= width / 2;
  }
  return placed;
}

scene::Mesh leaf_mesh() {
  scene::Mesh mesh;
  for (const double side : {-1.0, 1.0}) {
    std::vector<oni::Point> half{{{0, 0, 0}},
                                 {{0.2 * side, 0.22, 0.06}},
                                 {{0.24 * side, 0.5, 0.072}},
                                 {{0.14 * side, 0.8, 0.042}},
                                 {{0, 1, 0}}};
    if (side < 0) std::ranges::reverse(half);
    scene::add_polygon(mesh, half);
  }
  return mesh;
}

}  // namespace lsystem
