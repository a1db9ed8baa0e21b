#include "generators/collage/eisen/strokes.hpp"

#include "scene/geometry/shapes.hpp"

namespace collage::eisen {
namespace {

using scene::Vec3;

/// As a share of the box's shortest side.
constexpr double stroke_width = 0.03;

/// The twelve edges of the unit box, as one part.
scene::Mesh grid_mesh(const Vec3& widths) {
  const scene::Mesh bar = scene::solid_mesh(scene::Solid::cube);
  scene::Mesh grid{.sections = bar.sections};
  for (int edge = 0; edge < 12; ++edge) {
    const int axis = edge / 4;
    const Vec3 centre = 0.5 * Vec3::Unit(axis) + edge % 2 * Vec3::Unit((axis + 1) % 3) +
                        ((edge >> 1) & 1) * Vec3::Unit((axis + 2) % 3);
    const Affine place = scene::translation(centre) * scene::scaling(Vec3::Unit(axis) + widths);
    const auto first = std::uint32_t(grid.positions.size());
    for (const scene::Vec3f& point : bar.positions)
      grid.positions.emplace_back((place * point.cast<double>()).cast<float>());
    for (const scene::Triangle& t : bar.triangles)
      grid.triangles.push_back({first + t[0], first + t[1], first + t[2]});
  }
  return grid;
}

/// What undoes the stretch of each side. A box that is all but flat still gets a stroke that shows.
Vec3 evening_factors(const scene::Mat3& world_from_box) {
  const Vec3 sides = world_from_box.colwise().norm();
  const double longest = sides.maxCoeff();
  if (!std::isnormal(longest * 1e-6) || !sides.allFinite()) return Vec3::Ones();
  return std::max(sides.minCoeff(), 0.03 * longest) * sides.cwiseMax(1e-6 * longest).cwiseInverse();
}

}  // namespace

kit::Placed Strokes::part(Rule::Kind kind, const scene::Mat3& world_from_box) {
  const Vec3 factors = evening_factors(world_from_box);
  const Vec3 widths = stroke_width * factors;
  const Affine centre = scene::translation(Vec3::Constant(0.5));
  if (kind == Rule::Kind::line)
    return {kit::cube, centre * scene::scaling({1, widths.y(), widths.z()})};
  if (kind == Rule::Kind::dot) return {kit::sphere, centre * scene::scaling(4 * widths)};
  // A grid is a mesh, so its widths are rounded to keep the meshes few.
  std::array<int, 3> powers{};
  Vec3 rounded;
  for (int i = 0; i < 3; ++i) {
    powers[i] = int(std::lround(std::log2(factors[i])));
    rounded[i] = std::ldexp(stroke_width, powers[i]);
  }
  kit::ShapeId& grid = grids_[powers];
  if (grid == kit::nothing) grid = shapes_.mesh(grid_mesh(rounded));
  return {grid};
}

}  // namespace collage::eisen
