#include "generators/kit/sheets.hpp"

namespace kit {

using scene::Vec3;

void add_sheet(scene::Mesh& mesh, int columns, int rows,
               const std::function<Vec3(double u, double v)>& point) {
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const double u = double(column) / columns;
      const double v = double(row) / rows;
      // A little inside, since an edge may have shrunk to a point.
      const double inner_u = std::clamp(u, 2e-3, 1 - 2e-3);
      const double inner_v = std::clamp(v, 2e-3, 1 - 2e-3);
      const Vec3 normal =
          (point(inner_u + 1e-3, inner_v) - point(inner_u - 1e-3, inner_v))
              .cross(point(inner_u, inner_v + 1e-3) - point(inner_u, inner_v - 1e-3));
      const auto here = std::uint32_t(mesh.positions.size());
      mesh.positions.emplace_back(point(u, v).cast<float>());
      mesh.normals.emplace_back(
          (normal.norm() > 0 ? normal.normalized() : Vec3::UnitY()).cast<float>());
      mesh.texture_coordinates.emplace_back(float(u), float(v));
      if (row == 0 || column == 0) continue;
      const std::uint32_t below = here - std::uint32_t(columns) - 1;
      mesh.triangles.push_back({below - 1, below, here});
      mesh.triangles.push_back({below - 1, here, here - 1});
    }
  }
}

scene::Affine end_of_arc(double length, double curl) {
  const double turn = curl * scene::degree;
  scene::Affine frame = scene::rotation(Vec3::UnitX(), -turn);
  frame.translation() =
      length *
      (turn == 0 ? Vec3(0, 1, 0) : Vec3(0, std::sin(turn) / turn, (std::cos(turn) - 1) / turn));
  return frame;
}

scene::Mesh blade_mesh(double curl, double breadth) {
  scene::Mesh mesh;
  add_sheet(mesh, 4, 8, [&](double u, double v) -> Vec3 {
    // Rows lie closer towards the ends, where the outline bends most.
    const double along = v * v * (3 - 2 * v) * 0.6 + v * 0.4;
    const double half = breadth / 2 * std::pow(std::abs(std::sin(std::numbers::pi * along)), 0.75);
    const double side = 2 * u - 1;
    return end_of_arc(along, curl * along) * Vec3(half * side, 0, 0.35 * half * side * side);
  });
  return mesh;
}

scene::Mesh limb_mesh(double bottom_radius, double top_radius, double length, double curl) {
  constexpr int sides = 12;
  const auto point = [&](double u, double v, double outwards) -> Vec3 {
    const double angle = 360 * scene::degree * u;
    const double radius = outwards * std::lerp(bottom_radius, top_radius, v);
    return end_of_arc(length * v, curl * v) *
           Vec3(radius * std::sin(angle), 0, radius * std::cos(angle));
  };
  scene::Mesh mesh;
  add_sheet(mesh, sides, int(std::clamp(std::ceil(std::abs(curl) / 8), 1.0, 90.0)),
            [&](double u, double v) { return point(u, v, 1); });
  for (const bool top : {false, true}) {
    if ((top ? top_radius : bottom_radius) == 0) continue;
    const std::size_t first = mesh.positions.size();
    add_sheet(mesh, sides, 1,
              [&](double u, double v) { return top ? point(u, 1, 1 - v) : point(u, 0, v); });
    for (auto& place : std::span(mesh.texture_coordinates).subspan(first)) place.y() = top ? 1 : 0;
  }
  return mesh;
}

}  // namespace kit
