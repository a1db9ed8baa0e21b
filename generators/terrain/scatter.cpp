#include <fmt/core.h>

#include <bit>

#include "generators/kit/forecast.hpp"
#include "generators/terrain/landscape.hpp"

namespace terrain {
namespace {

using scene::Vec3;

constexpr double most_darts_a_rule = 2e7;
/// Of all rules together. Each site that a rule has to keep away from counts too.
constexpr double most_tries = 1e8;

/// Finds the sites near a point. Squares as wide as the distance are hashed to chains of sites.
class Spacing {
 public:
  /// Gets ready for `more` sites beside those that it has.
  void prepare(double distance, std::size_t more) {
    const std::size_t chains = std::bit_ceil(2 * (links_.size() + more));
    if (distance == distance_ && chains <= last_.size()) return;
    distance_ = distance;
    last_.assign(chains, none);
    for (std::size_t i = 0; i < links_.size(); ++i) link(i);
  }

  void add(const Vec3& point) {
    links_.push_back({point.x(), point.z()});
    link(links_.size() - 1);
  }

  bool is_free(const Vec3& point) const {
    const std::uint64_t x = square_of(point.x());
    const std::uint64_t z = square_of(point.z());
    // All nine are fetched before any is followed, so that the memory is waited for only once.
    std::array<std::uint32_t, 9> heads{};
    for (int near = 0; near < 9; ++near)
      heads[near] = last_[chain(x + (near / 3 + 1) % 3 - 1, z + (near + 1) % 3 - 1)];
    for (const std::uint32_t head : heads)
      __builtin_prefetch(links_.data() + (head == none ? 0 : head));
    for (const std::uint32_t head : heads) {
      for (std::uint32_t i = head; i != none; i = links_[i].before) {
        const double dx = std::abs(links_[i].x - point.x());
        const double dz = std::abs(links_[i].z - point.z());
        if (std::max(dx, dz) < distance_ && std::hypot(dx, dz) < distance_) return false;
      }
    }
    return true;
  }

  double distance() const { return distance_; }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;
  struct Link {
    double x;
    double z;
    /// The site before it in its chain.
    std::uint32_t before = none;
  };

  void link(std::size_t i) {
    Link& site = links_[i];
    site.before =
        std::exchange(last_[chain(square_of(site.x), square_of(site.z))], std::uint32_t(i));
  }

  std::uint64_t square_of(double place) const {
    return std::uint64_t(std::int64_t(std::floor(place / distance_)));
  }

  /// Neighbours along z are neighbours in memory.
  std::size_t chain(std::uint64_t x, std::uint64_t z) const {
    return ((x * 0x9e3779b97f4a7c15 >> 32) + z) & (last_.size() - 1);
  }

  double distance_ = 1;
  std::vector<Link> links_;
  /// The newest site of each chain.
  std::vector<std::uint32_t> last_{none};
};

/// Where a dart has landed.
struct Spot {
  Vec3 point;
  /// As a share of the landscape's height, and in degrees.
  double height;
  double slope;
  bool is_open;

  bool suits(const Scatter& rule) const {
    return is_open && !(height < rule.heights[0] || height > rule.heights[1] ||
                        slope < rule.slopes[0] || slope > rule.slopes[1]);
  }
};

Spot throw_dart(const Landscape& landscape, const Surface& surface, kit::Random& random) {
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
  const Vec3 point = corner + (upper ? 1 - v : u) * along + (upper ? 1 - u : v) * across;
  const double height = point.y() / landscape.height;
  const bool wet = landscape.water > 0 && height <= landscape.water;
  if (wet || std::ranges::any_of(landscape.plains,
                                 [&](const Plain& plain) { return plain.share_at(point) == 1; }))
    return {point, height, 0, false};
  const double level = std::min(1.0, std::abs(along.cross(across).normalized().y()));
  return {point, height, std::acos(level) / scene::degree, true};
}

double darts_of(const Scatter& rule, const Landscape& landscape) {
  return std::floor(std::min(4 * std::pow(landscape.size / rule.distance, 2), most_darts_a_rule));
}

[[noreturn]] void refuse(const Landscape& landscape, std::size_t number, std::string_view excess) {
  throw std::runtime_error(
      fmt::format("scatter {} ('{}') brings {}; use larger distances, or fewer scatter lines",
                  number + 1, landscape.scatters[number].nonterminal, excess));
}

void check_tries(const Landscape& landscape, std::size_t number, double tries) {
  if (tries > most_tries) refuse(landscape, number, "the tries to place sites beyond 100 million");
}

/// Tells how many tries the rules that are still to come need at least. A rule throws darts until
/// it has its count, and the share of them that hit can only fall as the land fills up.
class Outlook {
 public:
  Outlook(const Landscape& landscape, const Surface& surface)
      : landscape_(landscape), surface_(surface) {}

  /// Refuses if the rules from `first` on are sure to pass the limit.
  void check(std::size_t first, double tries, double sites, const Spacing& spacing) {
    const std::vector<Scatter>& rules = landscape_.scatters;
    double at_most = tries;
    for (std::size_t i = first; i < rules.size(); ++i)
      at_most += sites + darts_of(rules[i], landscape_);
    if (at_most <= most_tries) return;
    while (probes_.size() < probe_count)
      probes_.push_back({throw_dart(landscape_, surface_, random_)});
    for (Probe& probe : probes_) {
      if (!spacing.is_free(probe.spot.point)) probe.room = std::min(probe.room, spacing.distance());
    }
    for (std::size_t i = first; i < rules.size(); ++i)
      check_tries(landscape_, i, tries += sites + least_darts(rules[i]));
  }

 private:
  static constexpr std::size_t probe_count = 16'384;
  struct Probe {
    Spot spot;
    /// Some site is nearer than this.
    double room = INFINITY;
  };

  /// Both the probes and the darts are allowed six standard deviations of luck.
  double least_darts(const Scatter& rule) const {
    const double darts = darts_of(rule, landscape_);
    if (rule.most < 1000 || darts < probe_count) return std::min(darts, rule.most);
    double hits = 0;
    std::size_t tried = 0;
    for (; tried < probes_.size() && hits < 1000; ++tried)
      hits += probes_[tried].spot.suits(rule) && probes_[tried].room > rule.distance ? 1 : 0;
    const double share = (hits + 6 * std::sqrt(hits) + 30) / double(tried);
    return std::min(darts, std::max(rule.most, (rule.most - 6 * std::sqrt(rule.most)) / share));
  }

  const Landscape& landscape_;
  const Surface& surface_;
  kit::Random random_;
  std::vector<Probe> probes_;
};

}  // namespace

/// Throws darts, and keeps those that meet the conditions (Reeves and Blau, 1985).
std::deque<Site> scatter(const Landscape& landscape, const Surface& surface,
                         kit::Session& session) {
  std::deque<Site> sites;
  Spacing spacing;
  Outlook outlook(landscape, surface);
  double tries = 0;
  double next_outlook = 0;
  for (std::size_t number = 0; number < landscape.scatters.size(); ++number) {
    const Scatter& rule = landscape.scatters[number];
    if (tries >= next_outlook) {
      outlook.check(number, tries, double(sites.size()), spacing);
      next_outlook = 1.5 * tries + 1e5;
    }
    kit::Random random = session.random().at(~std::uint64_t(number));
    tries += double(sites.size());
    const double enough = double(sites.size()) + rule.most;
    const double darts = darts_of(rule, landscape);
    spacing.prepare(rule.distance, std::size_t(std::min(darts, rule.most)));
    for (const double last = tries + darts; tries < last && double(sites.size()) < enough;) {
      session.checkpoint();
      check_tries(landscape, number, ++tries);
      const Spot spot = throw_dart(landscape, surface, random);
      if (!spot.suits(rule) || !spacing.is_free(spot.point)) continue;
      spacing.add(spot.point);
      sites.push_back({&rule, spot.point, random.uniform(0, 360 * scene::degree),
                       random.uniform(rule.sizes[0], rule.sizes[1])});
      if (double(sites.size()) > kit::max_sites * session.options.shards) {
        refuse(landscape, number,
               fmt::format("too many sites, and the limit is {:.0f}", kit::max_sites));
      }
    }
    check_tries(landscape, number, tries);
  }
  return sites;
}

}  // namespace terrain
