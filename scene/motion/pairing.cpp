#include "scene/motion/pairing.hpp"

#include <map>

namespace scene {
namespace {

using Indices = std::vector<std::size_t>;
constexpr std::size_t unpaired = Skeleton::none;

/// A part's size to within a factor of two, and the cell of that size in which it lies.
std::array<double, 4> cell_of(const Group::Child& part) {
  const Box box = transformed(part.primitive->summary().box, part.parent_from_child);
  const double level = std::round(std::log2(std::max(box.diagonal().norm(), 1e-30)));
  const Vec3 cell = (box.center() / std::exp2(level - 1)).array().round();
  return {level, cell.x(), cell.y(), cell.z()};
}

/// Its own origin if that lies in it, as the foot of a stem does, and else its middle.
Vec3 seed_of(const Group::Child& part, const Skeleton::Bone& bone) {
  if (!bone.children.empty()) return bone.foot;
  const Box& box = part.primitive->summary().box;
  const Vec3 point = box.exteriorDistance(Vec3::Zero()) < 1e-6 ? Vec3::Zero() : box.center().eval();
  return part.parent_from_child * point;
}

/// Equal for meshes that differ only in their proportions. A leaf may have as many faces as a rod.
std::tuple<std::size_t, std::size_t, bool> build_of(const Group::Child& part) {
  const Mesh& mesh = *part.primitive->mesh();
  return {mesh.triangles.size(), mesh.positions.size(), mesh.texture_coordinates.empty()};
}

Vec3 direction_of(const Skeleton::Bone& bone) { return (bone.tip - bone.foot).normalized(); }

/// The one child that carries a stem straight on, if it has no other.
std::size_t straight_on(const Figure& figure, std::size_t index) {
  const Skeleton::Bone& bone = figure.skeleton.bones[index];
  if (bone.children.size() != 1) return unpaired;
  const Skeleton::Bone& child = figure.skeleton.bones[bone.children[0]];
  return child.share > 0.99 && direction_of(child).dot(direction_of(bone)) > 0.99 ? bone.children[0]
                                                                                  : unpaired;
}

class Matchmaker {
 public:
  Matchmaker(Figure& old, Figure& fresh) : old_(old), fresh_(fresh) {}

  void run() {
    pair_roots();
    while (!open_.empty()) {
      auto [before, after] = open_.back();
      open_.pop_back();
      skip_longer_stem(old_, before, fresh_, after);
      skip_longer_stem(fresh_, after, old_, before);
      pair_alike(old_.skeleton.bones[before].children, fresh_.skeleton.bones[after].children);
    }
  }

 private:
  void pair(std::size_t before, std::size_t after) {
    old_.partners[before] = after;
    fresh_.partners[after] = before;
    open_.emplace_back(before, after);
  }

  void pair_roots() {
    std::multimap<std::array<double, 4>, std::size_t> free;
    for (const std::size_t root : old_.skeleton.roots)
      free.emplace(cell_of(old_.parts[root]), root);
    for (const std::size_t root : fresh_.skeleton.roots) {
      const auto cell = cell_of(fresh_.parts[root]);
      if (const auto found = free.lower_bound(cell); found != free.end() && found->first == cell) {
        pair(found->second, root);
        free.erase(found);
      }
    }
    // A trunk may have changed its size.
    const auto trunks = [](const Figure& figure) {
      Indices found = figure.skeleton.roots;
      std::erase_if(found, [&](std::size_t i) { return !figure.skeleton.bones[i].jointed; });
      return found.size() <= 8 ? found : Indices();
    };
    pair_alike(trunks(old_), trunks(fresh_));
  }

  /// Where one stem forks and the other goes on, the fork has moved along it.
  static void skip_longer_stem(const Figure& forked, std::size_t fork, Figure& longer,
                               std::size_t& at) {
    const Indices& children = forked.skeleton.bones[fork].children;
    const auto at_tip = [&](std::size_t i) { return forked.skeleton.bones[i].share > 0.99; };
    if (children.empty() || straight_on(forked, fork) != unpaired ||
        !std::ranges::all_of(children, at_tip))
      return;
    for (std::size_t next = 0; (next = straight_on(longer, at)) != unpaired; at = next)
      longer.inserted[next] = true;
  }

  /// From 0 for twins; 1 or more if they are not the same part.
  double difference(std::size_t before, std::size_t after) const {
    const Skeleton::Bone& a = old_.skeleton.bones[before];
    const Skeleton::Bone& b = fresh_.skeleton.bones[after];
    if (old_.partners[before] != unpaired || fresh_.partners[after] != unpaired ||
        build_of(old_.parts[before]) != build_of(fresh_.parts[after]))
      return 1;
    return (direction_of(a) - direction_of(b)).norm() + 4 * std::abs(a.share - b.share) +
           (a.children.empty() == b.children.empty() ? 0 : 0.01);
  }

  void pair_alike(const Indices& before, const Indices& after) {
    const bool few = before.size() * after.size() <= 4096;
    std::vector<std::tuple<double, std::size_t, std::size_t>> offers;
    for (std::size_t i = 0; i < before.size(); ++i) {
      for (std::size_t j = few ? 0 : i; j < after.size() && (few || j == i); ++j)
        offers.emplace_back(difference(before[i], after[j]), before[i], after[j]);
    }
    std::ranges::sort(offers);
    for (const auto& [first_difference, a, b] : offers) {
      if (difference(a, b) < 1) pair(a, b);
    }
  }

  Figure& old_;
  Figure& fresh_;
  /// Partners whose children are still to be paired.
  std::vector<std::pair<std::size_t, std::size_t>> open_;
};

}  // namespace

Figure::Figure(std::vector<Group::Child> all)
    : parts(std::move(all)),
      skeleton(parts),
      partners(parts.size(), unpaired),
      inserted(parts.size()) {}

std::vector<Affine> Figure::places_in(const Figure& other) const {
  std::vector<Affine> places(parts.size());
  for (const std::size_t i : skeleton.order) {
    const Skeleton::Bone& bone = skeleton.bones[i];
    Affine& place = places[i];
    if (partners[i] != unpaired) {
      place = other.parts[partners[i]].parent_from_child;
      continue;
    }
    place.linear().setZero();
    if (inserted[i]) {
      const Vec3 axis = (bone.own_tip - bone.own_foot).normalized();
      place.linear() = places[bone.parent].linear() * (Mat3::Identity() - axis * axis.transpose());
    }
    place.translation() = (bone.parent == unpaired ? seed_of(parts[i], bone)
                                                   : skeleton.anchor(i, places[bone.parent])) -
                          place.linear() * bone.own_foot;
  }
  return places;
}

void pair_up(Figure& old, Figure& fresh) {
  // A slider changes no part's parent, but for the few that happen to touch another.
  std::size_t moved = 0;
  for (std::size_t i = 0; i < std::min(old.parts.size(), fresh.parts.size()); ++i)
    moved += old.skeleton.bones[i].parent != fresh.skeleton.bones[i].parent ? 1 : 0;
  if (old.parts.size() != fresh.parts.size() || moved > old.parts.size() / 2)
    return Matchmaker(old, fresh).run();
  for (std::size_t i = 0; i < old.parts.size(); ++i) old.partners[i] = fresh.partners[i] = i;
}

}  // namespace scene
