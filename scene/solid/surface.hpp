#pragma once

#include <functional>
#include <numeric>

#include "scene/graph/primitive.hpp"

namespace scene::solid {

/// Gets the fraction done, and may throw to cancel.
using Progress = std::function<void(double)>;

/// A solid has at most this many faces of four corners, which take about 3 GB while it is made.
inline constexpr double most_faces = 20e6;

/// Triangles that face outwards and leave no hole.
struct Surface {
  std::vector<Vec3f> points;
  std::vector<Triangle> triangles;
  /// One for each triangle.
  std::vector<Rgba> colours;

  void add_face(const std::array<std::uint32_t, 4>& corners, Rgba colour);
};

/// Parts the surface wherever it touches itself along an edge or at a point, by moving one side by
/// `gap`. Each edge then has two triangles, even for a reader that knows only positions.
void make_manifold(Surface& surface, double gap);

/// Fills sealed cavities, with whatever lies in them, and drops pieces of less than that volume.
void keep_outsides(Surface& surface, double least_volume, const Progress& progress);

/// The separate pieces. A cavity is none.
std::size_t count_pieces(const Surface& surface);

/// With a section for each colour.
Mesh to_mesh(Surface surface);

/// Sets that can be joined.
class Partition {
 public:
  explicit Partition(std::size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  std::uint32_t set_of(std::uint32_t item) {
    while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
    return item;
  }
  void join(const Triangle& corners) {
    const std::uint32_t first = set_of(corners[0]);
    parents_[set_of(corners[1])] = first;
    parents_[set_of(corners[2])] = first;
  }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace scene::solid
