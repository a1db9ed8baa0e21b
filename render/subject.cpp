#include "render/subject.hpp"

#include <algorithm>

#include "scene/geometry/decompose.hpp"

namespace render {
namespace {

using scene::Affine;
using scene::Box;
using scene::Mat3;
using scene::Primitive;
using scene::PrimitivePtr;
using scene::Vec3;

/// Takes the largest plain parts out of a graph, and shares all that it leaves.
class BackdropSieve {
 public:
  /// Null if nothing was taken, or more than a room has.
  PrimitivePtr sift(const Primitive& root) {
    least_ = 0.4 * root.summary().box.sizes().maxCoeff();
    PrimitivePtr rest = without_backdrops(root, Affine::Identity(), 0);
    return taken.size() > most_taken ? nullptr : rest;
  }

  /// By all calls so far.
  std::vector<Backdrop> taken;

 private:
  static constexpr std::size_t most_taken = 12;
  static constexpr int deepest = 64;

  static Mat3 edges_of(const Primitive& primitive, const Mat3& world_from_part) {
    return world_from_part * primitive.summary().box.sizes().asDiagonal();
  }

  bool take(const Primitive& part, const Affine& world_from_part) {
    Backdrop found{world_from_part * part.summary().box.center().eval(),
                   edges_of(part, world_from_part.linear())};
    for (const int i : {0, 1, 0}) {
      if (found.edges.col(i).norm() < found.edges.col(i + 1).norm())
        found.edges.col(i).swap(found.edges.col(i + 1));
    }
    const Vec3 size = found.edges.colwise().norm();
    const bool plain = part.mesh()->solid != scene::Solid::none || part.summary().triangles <= 12 ||
                       size[2] < 0.01 * size[1];
    if (!plain || size[0] < least_ || size[1] <= 0 || (!found.is_plate() && size[1] < least_))
      return false;
    taken.push_back(found);
    return true;
  }

  /// The children that are large enough to be or to hold a backdrop, the largest first.
  std::vector<std::pair<double, std::size_t>> large_children(const Primitive& parent,
                                                             const Affine& world_from_parent) {
    std::vector<std::pair<double, std::size_t>> large;
    for (std::size_t i = 0; i < parent.size(); ++i) {
      const scene::Placement child = parent.child(i);
      if (child.primitive->empty()) continue;
      const double size =
          edges_of(*child.primitive, world_from_parent.linear() * child.transform.linear()).norm();
      if (size >= least_) large.emplace_back(size, i);
    }
    std::ranges::sort(large, std::greater());
    return large;
  }

  /// Null if the primitive stays as it is.
  PrimitivePtr without_backdrops(const Primitive& parent, const Affine& world_from_parent,
                                 int level) {
    const scene::Batch* batch = parent.batch();
    if (level > deepest || parent.size() > budget_ || (batch && !batch->primitive->mesh()))
      return nullptr;
    budget_ -= parent.size();
    std::vector<std::size_t> gone;
    std::vector<std::pair<std::size_t, PrimitivePtr>> changed;
    for (const auto& entry : large_children(parent, world_from_parent)) {
      if (taken.size() > most_taken) return nullptr;
      const scene::Placement child = parent.child(entry.second);
      const Affine world_from_child = world_from_parent * child.transform;
      if (child.primitive->mesh()) {
        if (take(*child.primitive, world_from_child)) gone.push_back(entry.second);
      } else if (auto rest = without_backdrops(*child.primitive, world_from_child, level + 1)) {
        changed.emplace_back(entry.second, std::move(rest));
      }
    }
    if (gone.empty() && changed.empty()) return nullptr;
    if (batch) return scene::make_primitive("", without_members(*batch, gone));
    scene::Group group = *parent.group();
    for (auto& [index, rest] : changed) group.children[index].primitive = std::move(rest);
    for (const std::size_t index : gone) group.children[index].primitive = nullptr;
    std::erase_if(group.children, [](const auto& child) { return !child.primitive; });
    return scene::make_primitive("", std::move(group));
  }

  static scene::Batch without_members(const scene::Batch& batch,
                                      const std::vector<std::size_t>& gone) {
    scene::Batch rest{batch.primitive, batch.size - gone.size(), batch.stride};
    rest.allocate();
    float* next = rest.numbers.get();
    for (std::size_t i = 0; i < batch.size; ++i) {
      if (std::ranges::find(gone, i) != gone.end()) continue;
      next = std::copy_n(&batch.numbers[i * batch.stride], batch.stride, next);
      if (!batch.colours.empty()) rest.colours.push_back(batch.colours[i]);
    }
    return rest;
  }

  double least_ = 0;
  /// Children that may still be looked at.
  std::size_t budget_ = 20'000;
};

/// Where a point lies, in halves of the backdrop's edges from its centre.
Vec3 place_on(const Backdrop& backdrop, const Vec3& point) {
  Mat3 edges = backdrop.edges;
  if (backdrop.is_plate()) edges.col(2) = edges.col(0).cross(edges.col(1)).normalized();
  return 2 * scene::invertible(Affine(edges)).linear().inverse() * (point - backdrop.centre);
}

/// The side of a backdrop that faces a point.
struct BackdropFace {
  Vec3 normal;
  /// Of the point above it; negative inside the backdrop.
  double height;
};

BackdropFace face_towards(const Backdrop& backdrop, const Vec3& point) {
  int across = 2;
  if (!backdrop.is_plate()) place_on(backdrop, point).cwiseAbs().maxCoeff(&across);
  const Mat3& edges = backdrop.edges;
  Vec3 normal = edges.col((across + 1) % 3).cross(edges.col((across + 2) % 3)).normalized();
  if (normal.dot(point - backdrop.centre) < 0) normal = -normal;
  return {normal,
          normal.dot(point - backdrop.centre) - std::abs(normal.dot(edges.col(across))) / 2};
}

/// Whether the parts are so much larger than the rest that nobody means them to be looked at.
bool are_backdrops(const std::vector<Backdrop>& parts, const scene::Summary& rest) {
  const Vec3 centre = rest.box.center();
  const auto dwarfs = [&](const Backdrop& part) {
    // A roof, a cap or a body is more often meant than a floor, and so is one of a few parts.
    const bool overhead = face_towards(part, centre).normal.y() < -0.7;
    const double ratio = (part.is_plate() && !overhead ? 1.6 : 6) * (rest.parts < 20 ? 2.5 : 1);
    return std::sqrt(part.edges.col(0).norm() * part.edges.col(1).norm()) >
           ratio * rest.box.sizes().maxCoeff();
  };
  const auto is_behind = [&](const Backdrop& part) {
    const Eigen::Array<bool, 3, 1> within = place_on(part, centre).array().abs() < 1.1;
    return part.is_plate() ? within[0] && within[1] : within.count() >= 2;
  };
  return std::ranges::all_of(parts, dwarfs) && std::ranges::any_of(parts, is_behind);
}

}  // namespace

Subject::Subject(const Primitive& root) : root_(&root) {
  BackdropSieve sieve;
  PrimitivePtr rest;
  // Backdrops differ in size, and a floor may bear a stage, so it can take several rounds.
  for (int round = 0, found = 0; round < 4; ++round) {
    rest = sieve.sift(rest ? *rest : root);
    if (!rest || rest->empty()) return;
    if (!are_backdrops(sieve.taken, rest->summary())) continue;
    // Parts that go on shrinking are a figure.
    const bool endless = ++found == 3;
    trimmed_ = endless ? nullptr : rest;
    backdrops_ = endless ? std::vector<Backdrop>() : sieve.taken;
    if (endless) return;
  }
}

Vec3 Subject::open_way(Vec3 way, double distance) const {
  const Box& box = parts().summary().box;
  for (const Backdrop& backdrop : backdrops_) {
    auto [normal, height] = face_towards(backdrop, box.center());
    // A subject that stands out on both sides may be seen from either.
    const double half = normal.cwiseAbs().dot(box.sizes()) / 2;
    if (backdrop.is_plate() && height < half / 2 && normal.dot(way) < 0) {
      normal = -normal;
      height = -height;
    }
    const double size = box.sizes().maxCoeff();
    const double rise = normal.dot(way);
    if (height + distance * size * (rise - 0.08) > 0) continue;
    if (!backdrop.is_plate() && height < -half) continue;
    way = (way + (std::max(std::abs(rise), 0.4) - rise) * normal).normalized();
  }
  return way;
}

}  // namespace render
