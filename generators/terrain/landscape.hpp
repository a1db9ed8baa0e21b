#pragma once

#include <deque>

#include "generators/kit/session.hpp"

/// Mountains by midpoint displacement on triangles (Fournier, Fussell and Carpenter, 1982).
namespace terrain {

inline constexpr int max_depth = 12;

/// Where the sites of one nonterminal may stand.
struct Scatter {
  std::string nonterminal;
  /// As shares of the landscape's height, and in degrees.
  std::array<double, 2> heights{0, 1e9};
  std::array<double, 2> slopes{0, 35};
  std::array<double, 2> sizes{1, 1};
  double distance = 2;
  double most = 1e6;
};

/// A level disc, for a town to stand on.
struct Plain {
  Eigen::Vector2d centre;
  double radius = 0;
  /// A share of the landscape's height.
  double height = 0;

  /// How much of it there is at a point: 1 on it, and less on the slope around it.
  double share_at(const scene::Vec3& point) const;
};

/// What a .terrain file says.
struct Landscape {
  int depth = 8;
  double size = 100;
  double height = 20;
  double roughness = 0.5;
  /// A share of the height; no water at 0 or below.
  double water = 0.15;
  /// Bends the triangle into a disc, and sinks its rim.
  bool island = true;
  /// Whether the sea goes on far beyond the land.
  bool horizon = false;
  /// From the water up to the full height.
  std::vector<scene::Colour> colours{{0.84F, 0.78F, 0.58F, 1}, {0.42F, 0.6F, 0.26F, 1},
                                     {0.3F, 0.5F, 0.22F, 1},   {0.33F, 0.45F, 0.24F, 1},
                                     {0.48F, 0.45F, 0.38F, 1}, {0.56F, 0.54F, 0.52F, 1},
                                     {0.96F, 0.96F, 0.98F, 1}};
  scene::Colour rock{0.46F, 0.42F, 0.38F, 1};
  scene::Colour sea{0.08F, 0.42F, 0.62F, 0.88F};
  std::vector<Scatter> scatters;
  std::vector<Plain> plains;
};

/// The session's file, if it has one, and then its --set. Fails at the place of a fault.
Landscape read_landscape(kit::Session& session);

/// The corners of the 4^depth triangles, as (i, j) with i + j at most side(). Neighbours read their
/// shared corners from this one table, so there can be no cracks.
class Surface {
 public:
  /// A deeper surface has the corners of a shallower one where that has them.
  Surface(const Landscape& landscape, int depth, kit::Random random);

  int side() const { return side_; }
  scene::Vec3 point(int i, int j) const;
  scene::Vec3 normal(int i, int j) const;

 private:
  std::size_t index(int i, int j) const { return std::size_t(j) * (side_ + 1) + i; }

  const Landscape& landscape_;
  int side_;
  std::vector<float> offsets_;
};

struct Site {
  const Scatter* rule;
  /// On the surface.
  scene::Vec3 point;
  /// About y, in radians.
  double turn;
  double size;
};

/// The sites of all rules, in their order. Throws std::runtime_error past a limit.
std::deque<Site> scatter(const Landscape& landscape, const Surface& surface, kit::Session& session);

void run(kit::Session& session);

}  // namespace terrain
