#include "scene/motion/wire_frames.hpp"

#include "scene/geometry/creases.hpp"

namespace scene {
namespace {

constexpr std::size_t most_wired_triangles = 300'000;

/// Each rod is an open prism with three sides.
Mesh rods_along_edges(const Primitive& solid) {
  const Mesh& mesh = *solid.mesh();
  const std::vector<Crease> edges = creases_of(mesh, 0.5 * degree);
  double total = 0;
  for (const Crease& edge : edges) total += (edge[1] - edge[0]).norm();
  const auto radius = float(
      std::min(0.025 * solid.summary().radius, 0.04 * total / std::max(double(edges.size()), 1.0)));
  Mesh rods;
  for (const auto& [from, to] : edges) {
    const Vec3f axis = (to - from).stableNormalized();
    const Vec3f u = axis.unitOrthogonal() * radius;
    const Vec3f v = axis.cross(u) * std::sqrt(0.75F);
    const auto first = std::uint32_t(rods.positions.size());
    for (const Vec3f& side : {u, Vec3f(v - u / 2), Vec3f(-v - u / 2)})
      rods.positions.insert(rods.positions.end(), {from + side, to + side});
    for (std::uint32_t i = 0; i < 6; i += 2) {
      const std::uint32_t next = first + (i + 2) % 6;
      rods.triangles.push_back({first + i, next, next + 1});
      rods.triangles.push_back({first + i, next + 1, first + i + 1});
    }
  }
  Rgba colour = to_rgba(solid.mean_colour());
  colour[3] = 255;
  rods.sections = {{0, rods.triangles.size(), plain_material(colour)}};
  return rods;
}

}  // namespace

PrimitivePtr WireFrames::known(const PrimitivePtr& solid) const {
  const auto found = entries_.find(solid.get());
  if (found == entries_.end() || found->second.solid.expired()) return nullptr;
  return found->second.wired ? found->second.wired : solid;
}

PrimitivePtr WireFrames::make(const Primitive& solid) {
  if (const Mesh* mesh = solid.mesh()) {
    if (triangles_ + mesh->triangles.size() > most_wired_triangles) return nullptr;
    triangles_ += mesh->triangles.size();
    return make_primitive(solid.name(), rods_along_edges(solid));
  }
  if (solid.batch() != nullptr) {
    Batch batch = *solid.batch();
    batch.primitive = known(batch.primitive);
    return make_primitive(solid.name(), std::move(batch));
  }
  Group group = *solid.group();
  for (Group::Child& child : group.children) child.primitive = known(child.primitive);
  return make_primitive(solid.name(), std::move(group));
}

PrimitivePtr WireFrames::of(const PrimitivePtr& root) {
  const std::lock_guard lock(mutex_);
  // The groups of a pose last for one frame.
  if (entries_.size() > 2 * size_after_sweep_) {
    std::erase_if(entries_, [](const auto& entry) { return entry.second.solid.expired(); });
    size_after_sweep_ = entries_.size();
  }
  for (std::vector<std::pair<PrimitivePtr, std::size_t>> path{{root, 0}}; !known(root);) {
    const PrimitivePtr solid = path.back().first;
    const std::size_t index = path.back().second++;
    if (index < (solid->batch() != nullptr ? 1 : solid->size())) {
      const PrimitivePtr& child = solid->batch() != nullptr
                                      ? solid->batch()->primitive
                                      : solid->group()->children[index].primitive;
      if (!known(child)) path.emplace_back(child, 0);
      continue;
    }
    PrimitivePtr wired;
    try {
      wired = make(*solid);
    } catch (const oni::BadMessage&) {  // NOLINT(bugprone-empty-catch): too vast; it stays solid.
    }
    entries_[solid.get()] = {solid, wired};
    if (wired) entries_[wired.get()] = {wired, nullptr};
    path.pop_back();
  }
  return known(root);
}

}  // namespace scene
