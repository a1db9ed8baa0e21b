#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// Goes through all that is not empty, depth first, in memory that grows with the depth alone.
/// `enter` gets each placement, and returns whether to go on into its children.
template <class Enter>
void walk(const Placement& root, Enter enter) {
  std::vector<std::pair<Placement, std::size_t>> path;
  const auto visit = [&](const Placement& next) {
    if (!next.primitive->empty() && enter(next)) path.emplace_back(next, 0);
  };
  visit(root);
  while (!path.empty()) {
    auto& [parent, index] = path.back();
    if (index == parent.primitive->size()) {
      path.pop_back();
    } else {
      visit(parent * parent.primitive->child(index++));
    }
  }
}

}  // namespace scene
