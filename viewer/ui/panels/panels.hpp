#pragma once

#include "viewer/ui/overlays/dialogs.hpp"
#include "viewer/ui/overlays/help.hpp"
#include "viewer/ui/panels/editor.hpp"
#include "viewer/ui/panels/gallery.hpp"
#include "viewer/ui/panels/source_pane.hpp"

namespace viewer {

/// Everything that Dear ImGui draws round the picture.
class Panels {
 public:
  void draw(State& state);
  /// What Esc does: closes the one thing that is uppermost, and quits only if nothing is open.
  void escape(State& state);

  SourcePane source;

 private:
  Editor editor_;
  Gallery gallery_;
  Dialogs dialogs_;
  Help help_;
};

}  // namespace viewer
