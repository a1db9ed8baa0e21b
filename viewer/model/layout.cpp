#include "viewer/model/layout.hpp"

#include <algorithm>
#include <cmath>

namespace viewer {
namespace {

/// These take a strip off one side of the rectangle.
Rect take_top(Rect& from, float size) {
  const Rect strip{from.left, from.top, from.width, std::round(size)};
  from.top += strip.height;
  from.height -= strip.height;
  return strip;
}

Rect take_bottom(Rect& from, float size) {
  from.height -= std::round(size);
  return {from.left, from.bottom(), from.width, std::round(size)};
}

Rect take_left(Rect& from, float size) {
  const Rect strip{from.left, from.top, std::round(size), from.height};
  from.left += strip.width;
  from.width -= strip.width;
  return strip;
}

Rect take_right(Rect& from, float size) {
  from.width -= std::round(size);
  return {from.right(), from.top, std::round(size), from.height};
}

}  // namespace

Layout lay_out(float width, float height, float em, float bar, const Panes& panes,
               const Preferences& preferences) {
  Layout layout{.picture = {0, 0, width, height}};
  if (!panes.any || height < 6 * bar) return layout;
  Rect& rest = layout.picture;
  layout.menu = take_top(rest, bar);
  layout.status = take_bottom(rest, bar);
  const float left = panes.gallery || panes.editor ? preferences.left_width * em : 0;
  const float right = (panes.source ? preferences.text_width : preferences.streams_width) * em;
  // The columns give way, so that the picture keeps a third of the width.
  const float squeeze = std::min(1.0F, width * 2 / 3 / (left + right));
  Rect column = take_left(rest, left * squeeze);
  if (panes.gallery) layout.gallery = take_top(column, column.height * (panes.editor ? 0.4F : 1));
  if (panes.editor) layout.editor = column;
  layout.streams = take_right(rest, right * squeeze);
  if (panes.source)
    layout.source = take_top(layout.streams, layout.streams.height * preferences.text_share);
  if (panes.word)
    layout.word = take_bottom(rest, std::min(preferences.word_height * em, rest.height / 2));
  if (panes.timeline) layout.timeline = take_bottom(rest, bar + em);
  return layout;
}

}  // namespace viewer
