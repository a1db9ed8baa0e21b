#include <utility>

#include "generators/vehicle/model.hpp"

namespace vehicle {
namespace {

/// Adds the vertex that lies that share of the way from `a` to `b`, and returns its index.
std::uint32_t add_between(Surface& surface, std::uint32_t a, std::uint32_t b, float share) {
  const auto mix = [&](auto& items) {
    if (!items.empty()) items.push_back((items[a] + share * (items[b] - items[a])).eval());
  };
  scene::Mesh& mesh = surface.mesh;
  mix(mesh.positions);
  mix(mesh.normals);
  mix(mesh.texture_coordinates);
  for (Surface::Target& target : surface.targets) mix(target.offsets);
  scene::Rgba colour = scene::to_rgba((1 - share) * scene::to_colour(mesh.colours[a]) +
                                      share * scene::to_colour(mesh.colours[b]));
  colour[3] = 255;
  mesh.colours.push_back(colour);
  return std::uint32_t(mesh.positions.size() - 1);
}

}  // namespace

void apply_cutoff(Surface& surface, const std::vector<double>& alphas, double cutoff) {
  const auto shows = [&](std::uint32_t vertex) { return alphas[vertex] >= cutoff; };
  for (std::size_t i = 0; i < alphas.size(); ++i) surface.mesh.colours[i][3] = shows(i) ? 255 : 0;
  for (const scene::Triangle& triangle : std::exchange(surface.mesh.triangles, {})) {
    if (std::ranges::none_of(triangle, shows)) surface.mesh.triangles.push_back(triangle);
    std::vector<std::uint32_t> left;
    for (int i = 0; i < 3; ++i) {
      const std::uint32_t a = triangle[i];
      const std::uint32_t b = triangle[(i + 1) % 3];
      if (shows(a)) left.push_back(a);
      if (shows(a) == shows(b)) continue;
      left.push_back(
          add_between(surface, a, b, float((cutoff - alphas[a]) / (alphas[b] - alphas[a]))));
    }
    for (std::size_t i = 2; i < left.size(); ++i)
      surface.mesh.triangles.push_back({left[0], left[i - 1], left[i]});
  }
}

}  // namespace vehicle
