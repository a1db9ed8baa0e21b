#include "scene/formats/welded.hpp"

#include <bit>

namespace scene {
namespace {

/// Points count as equal if they differ by less than the rounding of the largest.
Distinct distinct(const std::vector<Vec3f>& points, std::span<const Rgba> colours) {
  float largest = 1e-30F;
  for (const Vec3f& point : points) largest = std::max(largest, point.cwiseAbs().maxCoeff());
  const double scale = std::ldexp(1, 24 - std::ilogb(largest));
  // The last entry is the item, so that the first of equal ones sorts first.
  std::vector<std::array<std::int32_t, 5>> keys(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Eigen::Array3i cell = (points[i].cast<double>().array() * scale).round().cast<int>();
    keys[i] = {cell[0], cell[1], cell[2],
               colours.empty() ? 0 : std::bit_cast<std::int32_t>(colours[i]), std::int32_t(i)};
  }
  std::ranges::sort(keys);
  Distinct found{std::vector<std::uint32_t>(points.size())};
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const bool same =
        i > 0 && std::equal(keys[i].begin(), keys[i].begin() + 4, keys[i - 1].begin());
    found.number_of[keys[i][4]] = same ? found.number_of[keys[i - 1][4]] : keys[i][4];
  }
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const std::uint32_t first = found.number_of[i];
    found.number_of[i] = first == i ? std::uint32_t(found.firsts.size()) : found.number_of[first];
    if (first == i) found.firsts.push_back(i);
  }
  return found;
}

/// Sums a hash of each edge, less that of its reverse, which needs no table of edges.
bool is_closed(const Mesh& mesh, const Distinct& vertices) {
  const auto hash = [](std::uint64_t from, std::uint64_t to) {
    std::uint64_t z = (from << 32 | to) * 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    return z ^ z >> 27;
  };
  std::uint64_t sum = 0;
  for (const Triangle& triangle : mesh.triangles) {
    const Triangle t = vertices.of(triangle);
    for (int i = 0; i < 3; ++i) sum += hash(t[i], t[(i + 1) % 3]) - hash(t[(i + 1) % 3], t[i]);
  }
  return sum == 0;
}

}  // namespace

const Welded& Welder::operator()(const Mesh& mesh) {
  constexpr std::size_t most_held = 1'000'000;
  if (const auto found = known_.find(&mesh); found != known_.end()) return found->second;
  if (held_ > most_held) {
    known_.clear();
    held_ = 0;
  }
  held_ += 20 + mesh.positions.size();
  Welded welded{
      distinct(mesh.positions, apart_ == Apart::colours ? mesh.colours : std::span<const Rgba>()),
      distinct(mesh.normals, {})};
  welded.closed = is_closed(mesh, welded.vertices);
  return known_[&mesh] = std::move(welded);
}

Rgba face_colour(const Mesh& mesh, const Triangle& triangle, const Colour& factor, int levels) {
  Colour sum = Colour::Zero();
  for (const std::uint32_t i : triangle) sum += to_colour(mesh.colours[i]);
  const auto steps = float(levels - 1);
  return to_rgba((sum / 3 * factor * steps).round() / steps);
}

void warn_of_open_parts(Writer& writer, std::size_t count) {
  if (count == 0) return;
  writer.warn_once(
      fmt::format("{} an open surface, as leaves and terrain are, which a slicer cannot fill; "
                  "--solid closes such surfaces",
                  count == 1 ? "one part is" : fmt::format("each of {} parts is", count)));
}

}  // namespace scene
