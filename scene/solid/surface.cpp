#include "scene/solid/surface.hpp"

#include <map>

namespace scene::solid {
namespace {

/// A connected part of a surface: the outside of a piece, or the wall of a cavity.
struct Shell {
  std::vector<std::uint32_t> triangles;
  Eigen::AlignedBox3f box;
  /// Negative for a cavity.
  double volume = 0;
};

/// Columns: the corners, as seen from the point.
Mat3 corners_from(const Vec3f& point, const Surface& surface, std::uint32_t triangle) {
  Mat3 corners;
  for (int i = 0; i < 3; ++i)
    corners.col(i) = (surface.points[surface.triangles[triangle][i]] - point).cast<double>();
  return corners;
}

const Vec3f& point_on(const Shell& shell, const Surface& surface) {
  return surface.points[surface.triangles[shell.triangles[0]][0]];
}

std::vector<Shell> shells_of(const Surface& surface) {
  Partition connected(surface.points.size());
  for (const Triangle& triangle : surface.triangles) connected.join(triangle);
  std::vector<std::uint32_t> numbers(surface.points.size(), UINT32_MAX);
  std::vector<Shell> shells;
  for (std::uint32_t i = 0; i < surface.triangles.size(); ++i) {
    std::uint32_t& number = numbers[connected.set_of(surface.triangles[i][0])];
    if (number == UINT32_MAX) {
      number = std::uint32_t(shells.size());
      shells.emplace_back();
    }
    Shell& shell = shells[number];
    shell.triangles.push_back(i);
    for (const std::uint32_t corner : surface.triangles[i])
      shell.box.extend(surface.points[corner]);
    shell.volume += corners_from(point_on(shell, surface), surface, i).determinant() / 6;
  }
  return shells;
}

/// By the sum of the triangles' solid angles (van Oosterom and Strackee, 1983).
bool surrounds(const Shell& shell, const Vec3f& point, const Surface& surface) {
  double half_angle = 0;
  for (const std::uint32_t triangle : shell.triangles) {
    const Mat3 rays = corners_from(point, surface, triangle).colwise().normalized();
    half_angle += std::atan2(rays.determinant(), 1 + rays.col(0).dot(rays.col(1)) +
                                                     rays.col(2).dot(rays.col(0) + rays.col(1)));
  }
  return std::abs(half_angle) > std::numbers::pi;
}

}  // namespace

void Surface::add_face(const std::array<std::uint32_t, 4>& corners, Rgba colour) {
  const auto [a, b, c, d] = corners;
  const bool along_ac =
      (points[a] - points[c]).squaredNorm() <= (points[b] - points[d]).squaredNorm();
  triangles.push_back({a, b, along_ac ? c : d});
  triangles.push_back({along_ac ? a : b, c, d});
  colours.insert(colours.end(), 2, colour);
}

void keep_outsides(Surface& surface, double least_volume, const Progress& progress) {
  const std::vector<Shell> shells = shells_of(surface);
  std::vector<const Shell*> cavities;
  for (const Shell& shell : shells) {
    if (shell.volume < -least_volume) cavities.push_back(&shell);
  }
  Surface kept;
  std::vector<std::uint32_t> numbers(surface.points.size(), UINT32_MAX);
  for (const Shell& shell : shells) {
    progress(double(&shell - shells.data()) / double(shells.size()));
    if (shell.volume < least_volume || std::ranges::any_of(cavities, [&](const Shell* cavity) {
          return cavity->box.contains(shell.box) &&
                 surrounds(*cavity, point_on(shell, surface), surface);
        }))
      continue;
    for (const std::uint32_t i : shell.triangles) {
      kept.colours.push_back(surface.colours[i]);
      for (std::uint32_t& corner : kept.triangles.emplace_back(surface.triangles[i])) {
        if (numbers[corner] == UINT32_MAX) {
          numbers[corner] = std::uint32_t(kept.points.size());
          kept.points.push_back(surface.points[corner]);
        }
        corner = numbers[corner];
      }
    }
  }
  surface = std::move(kept);
}

std::size_t count_pieces(const Surface& surface) {
  return std::ranges::count_if(shells_of(surface),
                               [](const Shell& shell) { return shell.volume > 0; });
}

Mesh to_mesh(Surface surface) {
  std::map<Rgba, std::size_t> places;
  for (const Rgba colour : surface.colours) ++places[colour];
  Mesh mesh{.positions = std::move(surface.points)};
  std::size_t first = 0;
  for (auto& [colour, count] : places) {
    mesh.sections.push_back({first, count, plain_material(colour)});
    first += std::exchange(count, first);
  }
  mesh.triangles.resize(first);
  for (std::size_t i = 0; i < first; ++i)
    mesh.triangles[places[surface.colours[i]]++] = surface.triangles[i];
  return mesh;
}

}  // namespace scene::solid
