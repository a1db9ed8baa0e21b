#include <fmt/core.h>

#include <bit>

#include "generators/terrain/landscape.hpp"

namespace terrain {
namespace {

using scene::Vec3;

constexpr double most_darts_a_rule = 2e7;
/// Of all rules together. Each site that a rule has to keep away from counts too.
constexpr std::size_t most_tries = 100'000'000;

/// Finds the sites near a point. Squares as wide as the distance are hashed to chains of sites.
class Spacing {
 public:
  /// `more` is the most that will be added.
  Spacing(double distance, std::vector<Vec3>& sites, std::size_t more)
      : distance_(distance), sites_(sites), last_(std::bit_ceil(2 * (sites.size() + more)), none) {
    for (const Vec3& site : sites) link(site);
  }

  void add(const Vec3& point) { link(sites_.emplace_back(point)); }

  bool is_free(const Vec3& point) const {
    for (int near = 0; near < 9; ++near) {
      for (auto i = last_[chain(point, near / 3 - 1, near % 3 - 1)]; i != none; i = before_[i]) {
        if (std::hypot(sites_[i].x() - point.x(), sites_[i].z() - point.z()) < distance_)
          return false;
      }
    }
    return true;
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  void link(const Vec3& site) {
    before_.push_back(std::exchange(last_[chain(site, 0, 0)], std::uint32_t(before_.size())));
  }

  /// Neighbours along z are neighbours in memory.
  std::size_t chain(const Vec3& point, int dx, int dz) const {
    const auto square = [&](double place, int step) {
      return std::uint64_t(std::int64_t(std::floor(place / distance_)) + step);
    };
    return ((square(point.x(), dx) * 0x9e3779b97f4a7c15 >> 32) + square(point.z(), dz)) &
           (last_.size() - 1);
  }

  double distance_;
  std::vector<Vec3>& sites_;
  /// The newest site of each chain, and for each site the one before it in its chain.
  std::vector<std::uint32_t> last_;
  std::vector<std::uint32_t> before_;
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
void scatter(const Landscape& landscape, const Surface& surface, kit::Session& session,
             const std::function<void(const kit::Placed&)>& place) {
  std::vector<Vec3> sites;
  std::size_t tries = 0;
  std::uint64_t number = 0;
  for (const Scatter& rule : landscape.scatters) {
    kit::Random random = session.random().at(~number++);
    tries += sites.size();
    const double enough = double(sites.size()) + rule.most;
    const auto darts =
        std::int64_t(std::min(4 * std::pow(landscape.size / rule.distance, 2), most_darts_a_rule));
    Spacing spacing(rule.distance, sites, std::size_t(std::min(double(darts), rule.most)));
    for (std::int64_t dart = 0; dart < darts && double(sites.size()) < enough; ++dart, ++tries) {
      session.checkpoint();
      const auto [point, slope] = sample(surface, random);
      const double height = point.y() / landscape.height;
      const bool wet = landscape.water > 0 && height <= landscape.water;
      const bool built_on = std::ranges::any_of(
          landscape.plains, [&at = point](const Plain& plain) { return plain.share_at(at) == 1; });
      if (wet || built_on || height < rule.heights[0] || height > rule.heights[1] ||
          slope < rule.slopes[0] || slope > rule.slopes[1] || !spacing.is_free(point))
        continue;
      spacing.add(point);
      const scene::Affine turn =
          scene::rotation(Vec3::UnitY(), random.uniform(0, 360 * scene::degree));
      const Vec3 size = Vec3::Constant(random.uniform(rule.sizes[0], rule.sizes[1]));
      place({session.shapes.site(rule.nonterminal),
             scene::translation(point) * turn * scene::scaling(size)});
    }
    if (tries > most_tries) {
      throw std::runtime_error(fmt::format(
          "scatter {} ('{}') brings the tries to place sites beyond 100 million; use larger "
          "distances, or fewer scatter lines",
          number, rule.nonterminal));
    }
  }
}

}  // namespace terrain
