#pragma once

#include <unordered_map>

#include "scene/stream/budget.hpp"

namespace scene {

/// Puts one material in the place of another, by copying the primitives that use it and those
/// above them. What was shared stays shared.
class MaterialChange {
 public:
  MaterialChange(const Material& old, MaterialPtr fresh, BudgetPtr budget)
      : old_(&old), fresh_(std::move(fresh)), budget_(std::move(budget)) {}

  /// Both return whether they changed the pointer, which may be null.
  bool update(MaterialPtr& material) const;
  bool update(PrimitivePtr& primitive);

 private:
  /// For a primitive whose children have been seen.
  PrimitivePtr changed(const PrimitivePtr& primitive) const;

  const Material* old_;
  MaterialPtr fresh_;
  BudgetPtr budget_;
  std::unordered_map<PrimitivePtr, PrimitivePtr> copies_;
};

}  // namespace scene
