// Edge 3t + i runs from corner i of triangle t to the next corner.
#include <unordered_map>

#include "scene/solid/surface.hpp"

namespace scene::solid {
namespace {

constexpr std::uint32_t no_edge = UINT32_MAX;

class Edges {
 public:
  /// Finds each edge's twin, which runs the other way.
  explicit Edges(Surface& surface)
      : surface_(surface), twins_(3 * surface.triangles.size(), no_edge) {
    const auto low = [&](std::uint32_t edge) { return std::min(from(edge), from(next(edge))); };
    const auto high = [&](std::uint32_t edge) { return std::max(from(edge), from(next(edge))); };
    std::vector<std::uint32_t> starts(surface.points.size() + 1);
    for (std::uint32_t edge = 0; edge < twins_.size(); ++edge) ++starts[low(edge)];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::uint32_t> sorted(twins_.size());
    for (std::uint32_t edge = 0; edge < twins_.size(); ++edge) sorted[--starts[low(edge)]] = edge;
    for (std::size_t point = 0; point < surface.points.size(); ++point) {
      std::span<std::uint32_t> rest(sorted.data() + starts[point],
                                    sorted.data() + starts[point + 1]);
      std::ranges::sort(rest, {}, high);
      while (!rest.empty()) {
        std::size_t count = 1;
        while (count < rest.size() && high(rest[count]) == high(rest[0])) ++count;
        pair(rest.first(count));
        rest = rest.subspan(count);
      }
    }
  }

  /// Gives each pair of twins on a crowded edge a middle point of its own. Returns whether there
  /// were any, in which case this object is spent.
  bool split_crowded(double gap) {
    std::unordered_map<std::uint32_t, std::uint32_t> middles;
    for (const std::uint32_t edge : crowded_) {
      const Vec3 middle = (point(edge) + point(next(edge))) / 2;
      const Vec3 inwards = apex(edge).normalized() + apex(twins_[edge]).normalized();
      middles[edge] = middles[twins_[edge]] = add_point(middle + gap * inwards.normalized());
    }
    for (std::uint32_t t = 0; !middles.empty() && t < twins_.size() / 3; ++t) {
      Triangle between{no_edge, no_edge, no_edge};
      for (int i = 0; i < 3; ++i) {
        if (const auto found = middles.find(3 * t + i); found != middles.end())
          between[i] = found->second;
      }
      split(t, between);
    }
    return !middles.empty();
  }

  /// Where several fans of triangles meet, all but the first get a point of their own.
  void split_fans(double gap) {
    std::vector<bool> taken(surface_.points.size());
    std::vector<bool> seen(twins_.size());
    std::vector<std::uint32_t> fan;
    for (std::uint32_t first = 0; first < twins_.size(); ++first) {
      fan.clear();
      for (std::uint32_t edge = first; !seen[edge]; edge = next(twins_[edge])) {
        seen[edge] = true;
        fan.push_back(edge);
      }
      if (fan.empty()) continue;
      if (taken[from(first)]) {
        Vec3 inwards = Vec3::Zero();
        for (const std::uint32_t edge : fan) inwards += along(edge).normalized();
        const std::uint32_t own = add_point(point(first) + gap * inwards.normalized());
        for (const std::uint32_t edge : fan) from(edge) = own;
      } else {
        taken[from(first)] = true;
      }
    }
  }

 private:
  static std::uint32_t next(std::uint32_t edge) { return edge % 3 == 2 ? edge - 2 : edge + 1; }
  std::uint32_t& from(std::uint32_t edge) { return surface_.triangles[edge / 3][edge % 3]; }
  Vec3 point(std::uint32_t edge) { return surface_.points[from(edge)].cast<double>(); }
  Vec3 along(std::uint32_t edge) { return point(next(edge)) - point(edge); }
  /// From the edge to the third corner of its triangle, at right angles.
  Vec3 apex(std::uint32_t edge) {
    const Vec3 axis = along(edge).normalized();
    const Vec3 out = along(next(edge));
    return out - axis * axis.dot(out);
  }

  std::uint32_t add_point(const Vec3& place) {
    surface_.points.emplace_back(place.cast<float>());
    return std::uint32_t(surface_.points.size() - 1);
  }

  /// How far a triangle turns about its edge, through the solid, until it meets the other.
  double wedge(std::uint32_t edge, std::uint32_t other) {
    const double angle = std::atan2(along(edge).normalized().dot(apex(other).cross(apex(edge))),
                                    apex(edge).dot(apex(other)));
    return angle > 0 ? angle : angle + 2 * std::numbers::pi;
  }

  /// Of edges between the same two points, twins have solid between them.
  void pair(std::span<const std::uint32_t> edges) {
    for (const std::uint32_t edge : edges) {
      if (twins_[edge] != no_edge) continue;
      std::uint32_t best = no_edge;
      for (const std::uint32_t other : edges) {
        if (twins_[other] != no_edge || from(other) == from(edge)) continue;
        if (best == no_edge || wedge(edge, other) < wedge(edge, best)) best = other;
      }
      if (best == no_edge)
        throw std::runtime_error("the solid has come out with a hole; try another --resolution");
      twins_[edge] = best;
      twins_[best] = edge;
      if (edges.size() > 2) crowded_.push_back(edge);
    }
  }

  /// `middles` has a point or no_edge for each edge of the triangle.
  void split(std::size_t triangle, Triangle middles) {
    for (int i = 0; i < 3; ++i) {
      if (middles[i] == no_edge) continue;
      const int after = (i + 1) % 3;
      Triangle other = surface_.triangles[triangle];
      surface_.triangles[triangle][after] = other[i] = middles[i];
      surface_.triangles.push_back(other);
      surface_.colours.push_back(surface_.colours[triangle]);
      Triangle others{no_edge, no_edge, no_edge};
      std::swap(others[after], middles[after]);
      middles[i] = no_edge;
      split(surface_.triangles.size() - 1, others);
    }
  }

  Surface& surface_;
  std::vector<std::uint32_t> twins_;
  /// One of each pair of twins that shares its two points with another pair.
  std::vector<std::uint32_t> crowded_;
};

}  // namespace

void make_manifold(Surface& surface, double gap) {
  std::optional<Edges> edges(std::in_place, surface);
  if (edges->split_crowded(gap)) edges.emplace(surface);
  edges->split_fans(gap);
}

}  // namespace scene::solid
