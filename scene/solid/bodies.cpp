#include "scene/solid/bodies.hpp"

#include "scene/solid/surface.hpp"

namespace scene::solid {
namespace {

void measure(Body& body) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
  double up = 0;
  double down = 0;
  for (const Triangle& t : body.triangles) {
    for (int i = 0; i < 3; ++i) edges.emplace_back(t[i], t[(i + 1) % 3]);
    const Vec3& first = body.points[t[0]];
    const Vec3 area = (body.points[t[1]] - first).cross(body.points[t[2]] - first) / 2;
    body.area += area.norm();
    (area.y() > 0 ? up : down) += std::abs(area.y());
  }
  std::ranges::sort(edges);
  for (std::uint32_t k = 0; k < body.triangles.size(); ++k) {
    const Triangle& t = body.triangles[k];
    for (int i = 0; i < 3; ++i) {
      if (!std::ranges::binary_search(edges, std::pair(t[(i + 1) % 3], t[i])))
        body.rim.emplace_back(k, i);
    }
  }
  if (!body.rim.empty() && std::min(up, down) <= 0.01 * std::max(up, down))
    body.plan_area = std::max(up, down);
}

}  // namespace

const std::vector<Body>& Bodies::operator()(const Mesh& mesh) {
  constexpr std::size_t most_held = 1'000'000;
  if (const auto found = known_.find(&mesh); found != known_.end()) return found->second;
  if (held_ > most_held) {
    known_.clear();
    held_ = 0;
  }
  held_ += 20 + mesh.triangles.size();
  const Distinct& vertices = welder_(mesh).vertices;
  Partition connected(vertices.firsts.size());
  for (const Triangle& triangle : mesh.triangles) connected.join(vertices.of(triangle));
  Numbering<std::uint32_t> sets;
  std::vector<Body>& bodies = known_[&mesh];
  std::vector<std::uint32_t> numbers(vertices.firsts.size(), UINT32_MAX);
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
    if (vertices.collapses(mesh.triangles[i])) continue;
    const Triangle triangle = vertices.of(mesh.triangles[i]);
    const auto [number, is_new] = sets.add(connected.set_of(triangle[0]));
    Body& body = is_new ? bodies.emplace_back() : bodies[number];
    body.sources.push_back(i);
    for (std::uint32_t& corner : body.triangles.emplace_back(triangle)) {
      if (numbers[corner] == UINT32_MAX) {
        numbers[corner] = std::uint32_t(body.points.size());
        body.points.emplace_back(mesh.positions[vertices.firsts[corner]].cast<double>());
        body.box.extend(body.points.back());
      }
      corner = numbers[corner];
    }
  }
  for (Body& body : bodies) measure(body);
  return bodies;
}

}  // namespace scene::solid
