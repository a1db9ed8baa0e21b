#include "scene/graph/bounds.hpp"

#include <bit>
#include <queue>

namespace scene {
namespace {

double mesh_reach(const Mesh& mesh, const Vec3& direction) {
  const double round = std::hypot(direction.x(), direction.z()) / 2;
  switch (mesh.solid) {
    case Solid::cube:
      return direction.lpNorm<1>() / 2;
    case Solid::sphere:
      return direction.norm() / 2;
    case Solid::cylinder:
      return round + std::abs(direction.y()) / 2;
    case Solid::cone:
      return std::max(direction.y() / 2, round - direction.y() / 2);
    case Solid::none:
      break;
  }
  double reach = -INFINITY;
  for (const Vec3f& p : mesh.positions) reach = std::max(reach, direction.dot(p.cast<double>()));
  return reach;
}

/// The points of a primitive reach `offset + direction · point` along the axis in question.
struct Branch {
  const Primitive* primitive;
  Vec3 direction;
  double offset;
  double at_most = 0;
  /// Among branches that reach equally far, the deepest is opened first.
  double priority = 0;
  int level = 0;
  bool operator<(const Branch& other) const { return priority < other.priority; }
};

/// Copies of a primitive that are turned alike reach alike, so only the foremost has to be opened.
/// Without this, the search would lose itself among the copies of a shape that overlaps itself.
class Foremost {
 public:
  /// Notes the branch, unless one like it and no further back was noted. Some are forgotten.
  bool is_new(const Branch& branch) {
    if (++asked_ < slots / 64) return true;  // A small search is over before this would pay.
    noted_.resize(slots);
    auto hash = std::uint64_t(std::hash<const Primitive*>()(branch.primitive));
    for (const double x : branch.direction)
      hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(x + 0.0)) * 0x9e3779b97f4a7c15;
    Noted& slot = noted_[(hash >> 40) % slots];
    if (slot.primitive == branch.primitive && slot.direction == branch.direction &&
        slot.offset >= branch.offset)
      return false;
    slot = {branch.primitive, branch.direction, branch.offset};
    return true;
  }

 private:
  static constexpr std::size_t slots = 1 << 16;
  struct Noted {
    const Primitive* primitive = nullptr;
    Vec3 direction = Vec3::Zero();
    double offset = 0;
  };

  std::vector<Noted> noted_;
  std::size_t asked_ = 0;
};

}  // namespace

double reach(const Primitive& root, const Vec3& axis, double tolerance, std::size_t budget) {
  double at_least = -INFINITY;
  std::priority_queue<Branch> open;
  Foremost foremost;
  const auto offer = [&](Branch branch) {
    if (branch.primitive->empty()) return;
    const Summary& summary = branch.primitive->summary();
    const double middle = branch.offset + branch.direction.dot(summary.box.center());
    const double half = std::min(branch.direction.cwiseAbs().dot(summary.box.sizes()) / 2,
                                 branch.direction.norm() * summary.radius);
    branch.at_most = middle + half;
    if (branch.at_most <= at_least) return;
    at_least = std::max(at_least, middle - half);
    const Mesh* mesh = branch.primitive->mesh();
    if (mesh && mesh->solid != Solid::none) {
      at_least = std::max(at_least, branch.offset + mesh_reach(*mesh, branch.direction));
    } else {
      branch.priority = branch.at_most + tolerance * 1e-6 * branch.level;
      open.push(branch);
    }
  };
  offer({&root, axis, 0});
  for (std::size_t spent = 0; !open.empty();) {
    const Branch top = open.top();
    if (!foremost.is_new(top)) {
      open.pop();
      continue;
    }
    const Mesh* mesh = top.primitive->mesh();
    const std::size_t cost = mesh ? mesh->positions.size() / 16 : top.primitive->size();
    if (top.at_most <= at_least + tolerance || spent >= budget || cost > budget + 20'000) {
      return std::max(top.at_most, at_least);
    }
    open.pop();
    if (mesh) {
      at_least = std::max(at_least, top.offset + mesh_reach(*mesh, top.direction));
      spent += 1 + cost;
    }
    for (std::size_t i = 0; i < top.primitive->size(); ++i, ++spent) {
      const Placement child = top.primitive->child(i);
      offer({child.primitive, child.transform.linear().transpose() * top.direction,
             top.offset + top.direction.dot(child.transform.translation()), 0, 0, top.level + 1});
    }
    if (open.size() > 2'000'000) budget = 0;
  }
  return at_least;
}

Box tight_box(const Primitive& primitive, double tolerance, std::size_t budget) {
  Box box = primitive.summary().box;
  if (box.isEmpty()) return box;
  const double slack = tolerance * box.diagonal().norm();
  for (int i = 0; i < 3; ++i) {
    box.max()[i] = reach(primitive, Vec3::Unit(i), slack, budget);
    box.min()[i] = std::min(box.max()[i], -reach(primitive, -Vec3::Unit(i), slack, budget));
  }
  return box;
}

Vec3 towards_eye(const Box& box, const oni::View& view) {
  const Vec3 asked = view.towards_eye ? Vec3(view.towards_eye->data()) : Vec3::Zero();
  if (!asked.isZero(0)) return asked.stableNormalized();
  const Vec3 size = box.isEmpty() ? Vec3::Ones() : box.sizes().eval();
  if (size.z() < 0.1 * size.head<2>().maxCoeff() && size.z() < 0.5 * size.y()) return Vec3::UnitZ();
  const bool low = size.y() < 0.15 * std::min(size.x(), size.z());
  return Vec3(0.55, low ? 0.85 : 0.45, 1).normalized();
}

}  // namespace scene
