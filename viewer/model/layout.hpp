#pragma once

#include "viewer/model/preferences.hpp"

namespace viewer {

/// In the window's coordinates, from the top left.
struct Rect {
  float left = 0;
  float top = 0;
  float width = 0;
  float height = 0;

  float right() const { return left + width; }
  float bottom() const { return top + height; }
  bool is_empty() const { return width <= 0 || height <= 0; }
  bool operator==(const Rect&) const = default;
};

/// Which panels are open.
struct Panes {
  /// Without this, the picture fills the window.
  bool any = true;
  bool source = false;
  bool gallery = false;
  bool editor = false;
  bool timeline = false;
  bool word = false;
};

/// Everything has a place of its own, and nothing lies over the picture. What is closed is empty.
struct Layout {
  Rect menu;
  Rect gallery;
  Rect editor;
  Rect picture;
  Rect timeline;
  Rect word;
  Rect source;
  Rect streams;
  Rect status;

  bool operator==(const Layout&) const = default;
};

/// `em` is the height of the type, and `bar` that of the menu bar.
Layout lay_out(float width, float height, float em, float bar, const Panes& panes,
               const Preferences& preferences);

}  // namespace viewer
