#include "render/live/mesh_levels.hpp"

#include <meshoptimizer.h>

#include <unordered_map>

namespace render {
namespace {

using scene::Mesh;
using scene::Triangle;

/// Those triangles of the mesh, with only the vertices that they use.
scene::PrimitivePtr excerpt(const Mesh& mesh, std::span<const Triangle> triangles,
                            const scene::MaterialPtr& material) {
  Mesh part{.triangles = {triangles.begin(), triangles.end()},
            .sections = {{0, triangles.size(), material}}};
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  for (Triangle& triangle : part.triangles) {
    for (std::uint32_t& corner : triangle) {
      const auto [entry, is_new] = numbers.try_emplace(corner, part.positions.size());
      const auto copy = [&](const auto& from, auto& to) {
        if (!from.empty()) to.push_back(from[corner]);
      };
      if (is_new) {
        copy(mesh.positions, part.positions);
        copy(mesh.normals, part.normals);
        copy(mesh.texture_coordinates, part.texture_coordinates);
        copy(mesh.colours, part.colours);
      }
      corner = entry->second;
    }
  }
  return scene::make_primitive("", std::move(part));
}

}  // namespace

scene::PrimitivePtr in_pieces(const Mesh& mesh, std::size_t size) {
  scene::Group group;
  for (const Mesh::Section& section : mesh.sections) {
    if (section.count == 0) continue;
    std::vector<Triangle> sorted(section.count);
    meshopt_spatialSortTriangles(sorted[0].data(), mesh.triangles[section.first].data(),
                                 3 * section.count, mesh.positions[0].data(), mesh.positions.size(),
                                 sizeof(scene::Vec3f));
    for (std::size_t first = 0; first < sorted.size(); first += size) {
      const auto run = std::span(sorted).subspan(first, std::min(size, sorted.size() - first));
      group.children.push_back({excerpt(mesh, run, section.material), scene::Affine::Identity()});
    }
  }
  return scene::make_primitive("", std::move(group));
}

std::vector<std::pair<double, scene::PrimitivePtr>> simpler_levels(const Mesh& mesh) {
  std::vector<std::pair<double, scene::PrimitivePtr>> levels;
  if (mesh.sections.size() != 1) return levels;
  const float* positions = mesh.positions[0].data();
  const double scale =
      meshopt_simplifyScale(positions, mesh.positions.size(), sizeof(scene::Vec3f));
  std::vector<Triangle> triangles = mesh.triangles;
  for (double distance = 0; triangles.size() > 64;) {
    const std::size_t before = triangles.size();
    float error = 0;
    triangles.resize(meshopt_simplify(triangles[0].data(), triangles[0].data(), 3 * before,
                                      positions, mesh.positions.size(), sizeof(scene::Vec3f),
                                      3 * (before / 3), 0.05F, meshopt_SimplifyLockBorder, &error) /
                     3);
    if (triangles.empty() || triangles.size() > before * 3 / 4) break;
    distance += error * scale;
    levels.emplace_back(distance, excerpt(mesh, triangles, mesh.sections[0].material));
  }
  return levels;
}

}  // namespace render
