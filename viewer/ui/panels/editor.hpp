#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The editor panel: light, materials, entities, and the matrix of the selected part.
class Editor {
 public:
  void draw(State& state);

 private:
  void refresh(State& state);
  void draw_material(State& state);
  void draw_entity(State& state);
  void draw_entity_list(State& state);
  void replace_material(State& state, const scene::Material& changed);
  int number_of(const scene::Material* material) const;

  int stream_ = 0;
  /// The stream's materials, whose places here are their ids, as of `listed_for_`.
  std::vector<scene::MaterialPtr> materials_;
  std::weak_ptr<const scene::Primitive> listed_for_;
  int material_ = 0;
};

/// The selected part's matrix, row by row, in the current ImGui window.
void draw_matrix(const scene::Affine& world_from_part);

}  // namespace viewer
