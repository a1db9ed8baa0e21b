#pragma once

#include "viewer/ui/editor.hpp"
#include "viewer/ui/file_dialog.hpp"
#include "viewer/ui/gallery.hpp"
#include "viewer/ui/source_pane.hpp"

namespace viewer {

/// Everything that Dear ImGui draws over the picture.
class Panels {
 public:
  Panels();
  void draw(State& state);

 private:
  void draw_menu(State& state);

  Editor editor_;
  Gallery gallery_;
  SourcePane source_;
  FileDialog open_;
  FileDialog export_;
};

}  // namespace viewer
