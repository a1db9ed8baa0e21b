#include "generators/terrain/landscape.hpp"

namespace terrain {
namespace {

using scene::Vec3;

/// The sites so far, in squares as wide as the distance that is asked about.
class Spacing {
 public:
  Spacing(double distance, const std::vector<kit::Placed>& sites) : distance_(distance) {
    for (const kit::Placed& site : sites) add(site.transform.translation());
  }

  void add(const Vec3& point) { squares_.emplace(key(point, 0, 0), point); }

  bool is_free(const Vec3& point) const {
    for (int near = 0; near < 9; ++near) {
      for (auto [at, end] = squares_.equal_range(key(point, near % 3 - 1, near / 3 - 1)); at != end;
           ++at) {
        if (std::hypot(at->second.x() - point.x(), at->second.z() - point.z()) < distance_)
          return false;
      }
    }
    return true;
  }

 private:
  std::uint64_t key(const Vec3& point, int dx, int dz) const {
    const auto square = [&](double place, int step) {
      return std::uint64_t(std::int64_t(std::floor(place / distance_)) + step);
    };
    return square(point.x(), dx) * 0x9e3779b97f4a7c15 + square(point.z(), dz);
  }

  double distance_;
  std::unordered_multimap<std::uint64_t, Vec3> squares_;
};

/// A random point of the surface, and the slope there in degrees.
std::pair<Vec3, double> sample(const Surface& surface, kit::Random& random) {
  double u = random.uniform();
  double v = random.uniform();
  if (u + v >= 1) std::tie(u, v) = std::pair(1 - u, 1 - v);
  const int i = std::min(int(u * surface.side()), surface.side() - 1);
  const int j = std::min(int(v * surface.side()), surface.side() - 1 - i);
  u = u * surface.side() - i;
  v = v * surface.side() - j;
  const bool upper = u + v > 1 && i + j + 2 <= surface.side();
  const Vec3 corner = upper ? surface.point(i + 1, j + 1) : surface.point(i, j);
  const Vec3 along = surface.point(i + 1, j) - corner;
  const Vec3 across = surface.point(i, j + 1) - corner;
  const double slope =
      std::acos(std::min(1.0, std::abs(along.cross(across).normalized().y()))) / scene::degree;
  return {corner + (upper ? 1 - v : u) * along + (upper ? 1 - u : v) * across, slope};
}

}  // namespace

/// Throws darts, and keeps those that meet the conditions (Reeves and Blau, 1985).
std::vector<kit::Placed> scatter(const Landscape& landscape, const Surface& surface,
                                 kit::Session& session) {
  std::vector<kit::Placed> sites;
  std::uint64_t number = 0;
  for (const Scatter& rule : landscape.scatters) {
    kit::Random random = session.random().at(~number++);
    Spacing spacing(rule.distance, sites);
    const double enough = double(sites.size()) + rule.most;
    const auto darts = std::int64_t(std::min(4 * std::pow(landscape.size / rule.distance, 2), 2e7));
    for (std::int64_t dart = 0; dart < darts && double(sites.size()) < enough; ++dart) {
      session.checkpoint();
      const auto [point, slope] = sample(surface, random);
      const double height = point.y() / landscape.height;
      const bool wet = landscape.water > 0 && height <= landscape.water;
      if (wet || height < rule.heights[0] || height > rule.heights[1] || slope < rule.slopes[0] ||
          slope > rule.slopes[1] || !spacing.is_free(point))
        continue;
      spacing.add(point);
      const scene::Affine turn =
          scene::rotation(Vec3::UnitY(), random.uniform(0, 360 * scene::degree));
      const Vec3 size = Vec3::Constant(random.uniform(rule.sizes[0], rule.sizes[1]));
      sites.push_back({session.shapes.site(rule.nonterminal),
                       scene::translation(point) * turn * scene::scaling(size)});
    }
  }
  return sites;
}

}  // namespace terrain
