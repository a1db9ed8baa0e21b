#include "scene/stream/material_change.hpp"

namespace scene {

bool MaterialChange::update(MaterialPtr& material) const {
  if (material.get() != old_) return false;
  material = fresh_;
  return true;
}

bool MaterialChange::update(PrimitivePtr& primitive) {
  if (!primitive) return false;
  for (std::vector<PrimitivePtr> open{primitive}; !open.empty();) {
    const PrimitivePtr next = open.back();
    const std::size_t waiting = open.size();
    if (!copies_.contains(next)) {
      const auto need = [&](const PrimitivePtr& inner) {
        if (!copies_.contains(inner)) open.push_back(inner);
      };
      if (const Batch* batch = next->batch()) need(batch->primitive);
      if (const Group* group = next->group()) {
        for (const Group::Child& child : group->children) need(child.primitive);
      }
      if (open.size() > waiting) continue;
      copies_.emplace(next, changed(next));
    }
    open.pop_back();
  }
  const PrimitivePtr copy = copies_.at(primitive);
  return std::exchange(primitive, copy) != copy;
}

PrimitivePtr MaterialChange::changed(const PrimitivePtr& primitive) const {
  const auto remade = [&](Primitive::Content content) {
    return make_primitive(budget_, primitive->name(), std::move(content), Charge::Kind::forced);
  };
  if (const Mesh* mesh = primitive->mesh()) {
    const auto is_old = [&](const Mesh::Section& one) { return one.material.get() == old_; };
    if (std::ranges::none_of(mesh->sections, is_old)) return primitive;
    Mesh copy = *mesh;
    for (Mesh::Section& section : copy.sections) update(section.material);
    return remade(std::move(copy));
  }
  if (const Batch* batch = primitive->batch()) {
    if (copies_.at(batch->primitive) == batch->primitive) return primitive;
    Batch copy = *batch;
    copy.primitive = copies_.at(batch->primitive);
    return remade(std::move(copy));
  }
  Group copy = *primitive->group();
  bool differs = false;
  for (Group::Child& child : copy.children) {
    const PrimitivePtr& inner = copies_.at(child.primitive);
    differs = update(child.coat.material) || inner != child.primitive || differs;
    child.primitive = inner;
  }
  return differs ? remade(std::move(copy)) : primitive;
}

}  // namespace scene
