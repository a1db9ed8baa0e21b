// The planes of all the boxes' faces make a lattice. Its filled cells are kept as runs along x,
// so that memory follows the surface.
#include "scene/solid/lattice.hpp"

#include <set>
#include <unordered_map>

namespace scene::solid {
namespace {

constexpr double most_runs = 10e6;

using Cell = std::array<std::int32_t, 3>;

struct Run {
  std::int32_t z;
  std::int32_t y;
  std::int32_t begin;
  std::int32_t end;
  Rgba colour;
};

/// Whether the mesh is its own bounding box.
bool is_box(const Primitive& part) {
  const Mesh& mesh = *part.mesh();
  if (mesh.solid != Solid::none || mesh.triangles.size() != 12) return mesh.solid == Solid::cube;
  const Box& box = part.summary().box;
  double volume = 0;
  for (const Triangle& triangle : mesh.triangles)
    volume += mesh.area_of(triangle).dot(mesh.positions[triangle[0]].cast<double>() - box.center());
  return std::abs(volume) / 3 > box.volume() * (1 - 1e-6);
}

class Lattice {
 public:
  Lattice(const Placement& root, double longest, double thickness, const Progress& progress)
      : root_(root), tolerance_(2e-6 * longest), thickness_(thickness), progress_(progress) {}

  std::optional<Surface> surface(const std::function<void(double)>& expect) {
    if (root_.primitive->summary().parts > most_runs || !find_planes() || !find_runs())
      return std::nullopt;
    std::size_t faces = 0;
    for_each_face(0.5, [&](const Run&, Cell, int, bool) { ++faces; });
    if (double(faces) > most_faces) return std::nullopt;
    expect(2 * double(faces));
    surface_.triangles.reserve(2 * faces);
    surface_.colours.reserve(2 * faces);
    for_each_face(0.75, [&](const Run& run, Cell cell, int axis, bool far) {
      add_face(run, cell, axis, far);
    });
    return std::move(surface_);
  }

 private:
  struct Unfit {};

  /// Stops, and returns false, if a part is no box or `visit` throws Unfit.
  bool for_each_box(double progress,
                    const std::function<void(const Box&, const Placement&)>& visit) {
    std::size_t done = 0;
    try {
      for_each_part(root_, [&](const Placement& part) {
        const Box& own = part.primitive->summary().box;
        const Mat3 edges = (part.transform.linear() * own.sizes().asDiagonal()).cwiseAbs();
        const Box box = transformed(own, part.transform);
        const bool upright =
            (edges.array() > tolerance_).cast<int>().rowwise().sum().maxCoeff() <= 1 &&
            (edges.array() > tolerance_).cast<int>().colwise().sum().maxCoeff() <= 1;
        const Vec3 half = box.sizes().cwiseMax(thickness_) / 2;
        if (!upright || !is_box(*part.primitive) || half.minCoeff() < 4 * tolerance_) throw Unfit();
        visit({box.center() - half, box.center() + half}, part);
        if (done++ % 4096 == 0)
          progress_(progress + double(done / root_.primitive->summary().parts) / 4);
      });
    } catch (const Unfit&) {
      return false;
    }
    return true;
  }

  /// Planes that differ by no more than rounding are one.
  bool find_planes() {
    std::array<std::set<double>, 3> found;
    const bool fits = for_each_box(0, [&](const Box& box, const Placement&) {
      for (int axis = 0; axis < 3; ++axis) {
        for (const double place : {box.min()[axis], box.max()[axis]}) {
          const auto near = found[axis].lower_bound(place - tolerance_);
          if (near == found[axis].end() || *near > place + tolerance_) found[axis].insert(place);
        }
      }
    });
    for (int axis = 0; axis < 3; ++axis)
      planes_[axis].assign(found[axis].begin(), found[axis].end());
    return fits;
  }

  Cell cell_at(const Vec3& corner) const {
    Cell cell{};
    for (int axis = 0; axis < 3; ++axis) {
      cell[axis] = std::int32_t(std::ranges::lower_bound(planes_[axis], corner[axis] - tolerance_) -
                                planes_[axis].begin());
    }
    return cell;
  }

  bool find_runs() {
    double cells = 0;
    const bool fits = for_each_box(0.25, [&](const Box& box, const Placement& part) {
      const Cell low = cell_at(box.min());
      const Cell high = cell_at(box.max());
      const double rows = double(high[1] - low[1]) * (high[2] - low[2]);
      cells += rows * (high[0] - low[0]);
      if (double(runs_.size()) + rows > most_runs || cells > 100 * most_runs) throw Unfit();
      Rgba colour = to_rgba(part.look.mean_of(part.primitive->mean_colour()));
      colour[3] = 255;
      for (std::int32_t z = low[2]; z < high[2]; ++z) {
        for (std::int32_t y = low[1]; y < high[1]; ++y)
          runs_.push_back({z, y, low[0], high[0], colour});
      }
    });
    if (!fits) return false;
    std::ranges::stable_sort(runs_, {}, [](const Run& r) { return std::tuple(r.z, r.y, r.begin); });
    std::size_t kept = 0;
    for (Run run : runs_) {
      if (kept > 0 && runs_[kept - 1].z == run.z && runs_[kept - 1].y == run.y)
        run.begin = std::max(run.begin, runs_[kept - 1].end);
      if (run.begin < run.end) runs_[kept++] = run;
    }
    runs_.resize(kept);
    return true;
  }

  /// Calls `visit` for each face of a filled cell whose neighbour is empty, in the order of z.
  template <class Visit>
  void for_each_face(double progress, Visit visit) {
    // For each of the six directions, the first run that does not end before the neighbour.
    std::array<std::size_t, 6> cursors{};
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      const Run& run = runs_[i];
      for (int side = 0; side < 6; ++side) {
        const int axis = side / 2;
        const bool far = side % 2 == 1;
        const std::int32_t first = side == 1 ? run.end - 1 : run.begin;
        for (std::int32_t x = first; x < (axis == 0 ? first + 1 : run.end); ++x) {
          Cell beside{x, run.y, run.z};
          beside[axis] += far ? 1 : -1;
          if (!is_filled(beside, cursors[side])) visit(run, {x, run.y, run.z}, axis, far);
        }
      }
      if (i % 4096 == 0) progress_(progress + double(i) / double(runs_.size()) / 4);
    }
  }

  bool is_filled(const Cell& cell, std::size_t& cursor) const {
    const auto [x, y, z] = cell;
    for (; cursor < runs_.size(); ++cursor) {
      const Run& run = runs_[cursor];
      if (std::tie(run.z, run.y, run.end) > std::tie(z, y, x))
        return run.z == z && run.y == y && run.begin <= x;
    }
    return false;
  }

  void add_face(const Run& run, Cell corner, int axis, bool far) {
    const int u = (axis + (far ? 1 : 2)) % 3;
    const int v = 3 - axis - u;
    corner[axis] += far ? 1 : 0;
    std::array<std::uint32_t, 4> corners{};
    for (int i = 0; i < 4; ++i) {
      corners[i] = point_at(corner);
      corner[i % 2 == 0 ? u : v] += i < 2 ? 1 : -1;
    }
    surface_.add_face(corners, run.colour);
  }

  /// Only the two planes of z that are in hand keep their tables.
  std::uint32_t point_at(const Cell& corner) {
    auto& [z, numbers] = points_[corner[2] % 2];
    if (std::exchange(z, corner[2]) != corner[2]) numbers = {};
    const auto [entry, is_new] = numbers.try_emplace(std::int64_t(corner[1]) << 32 | corner[0],
                                                     std::uint32_t(surface_.points.size()));
    if (is_new) {
      surface_.points.emplace_back(float(planes_[0][corner[0]]), float(planes_[1][corner[1]]),
                                   float(planes_[2][corner[2]]));
    }
    return entry->second;
  }

  const Placement& root_;
  const double tolerance_;
  const double thickness_;
  const Progress& progress_;
  std::array<std::vector<double>, 3> planes_;
  /// Sorted, and without overlaps.
  std::vector<Run> runs_;
  std::array<std::pair<std::int32_t, std::unordered_map<std::int64_t, std::uint32_t>>, 2> points_;
  Surface surface_;
};

}  // namespace

std::optional<Surface> join_boxes(const Placement& root, double longest, double thickness,
                                  const std::function<void(double)>& expect,
                                  const Progress& progress) {
  return Lattice(root, longest, thickness, progress).surface(expect);
}

}  // namespace scene::solid
