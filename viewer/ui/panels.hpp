#pragma once

#include "viewer/ui/editor.hpp"
#include "viewer/ui/file_dialog.hpp"

namespace viewer {

/// Everything that Dear ImGui draws over the picture.
class Panels {
 public:
  Panels();
  void draw(State& state);

 private:
  void draw_menu(State& state);

  Editor editor_;
  FileDialog open_;
  FileDialog export_;
};

}  // namespace viewer
