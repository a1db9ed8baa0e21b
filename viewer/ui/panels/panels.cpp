#include "viewer/ui/panels/panels.hpp"

#include "viewer/ui/overlays/selection_overlay.hpp"
#include "viewer/ui/panels/menu.hpp"
#include "viewer/ui/panels/streams_panel.hpp"
#include "viewer/ui/panels/timeline_panel.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

/// A line between two panels that can be dragged. Returns whether it is.
bool divider(const char* name, const Rect& place) {
  begin_bare(name, place);
  ImGui::InvisibleButton(name, {place.width, place.height});
  name_control(name, "Drag to give a panel more room");
  const bool upright = place.height > place.width;
  const bool dragged = ImGui::IsItemActive() && ImGui::IsMouseDragging(ImGuiMouseButton_Left, 1);
  const bool lit = ImGui::IsItemActive() || ImGui::IsItemHovered();
  if (lit) ImGui::SetMouseCursor(upright ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_ResizeNS);
  if (lit || !upright) {
    ImGui::GetWindowDrawList()->AddRectFilled(
        {place.left, place.top}, {place.right(), lit ? place.bottom() : place.top + 1},
        ImGui::GetColorU32(lit ? ImGuiCol_SeparatorHovered : ImGuiCol_Separator));
  }
  ImGui::End();
  return dragged;
}

void draw_dividers(State& state) {
  const Layout& layout = state.layout;
  Preferences& preferences = state.preferences;
  const float em = ImGui::GetFontSize();
  const float thick = std::round(em / 4);
  const float top = layout.menu.bottom();
  const float height = layout.status.top - top;
  const ImVec2 pointer = ImGui::GetIO().MousePos;
  if (layout.picture.left > 0 &&
      divider("Left divider", {layout.picture.left - thick, top, thick, height}))
    preferences.left_width = pointer.x / em;
  if (divider("Right divider", {layout.streams.left, top, thick, height})) {
    (layout.source.is_empty() ? preferences.streams_width : preferences.text_width) =
        (layout.streams.right() - pointer.x) / em;
  }
  if (!layout.source.is_empty() && divider("Text divider", {layout.streams.left, layout.streams.top,
                                                            layout.streams.width, thick}))
    preferences.text_share = (pointer.y - top) / height;
  if (!layout.word.is_empty() &&
      divider("Word divider", {layout.word.left, layout.word.top, layout.word.width, thick}))
    preferences.word_height = (layout.word.bottom() - pointer.y) / em;
  preferences.clamp();
}

}  // namespace

void Panels::draw(State& state) {
  const bool shown = !state.layout.menu.is_empty();
  name_area("Picture", state.layout.picture);
  if (shown) {
    draw_menu(state);
    draw_streams(state);
    draw_timeline(state);
    gallery_.draw(state);
    draw_dividers(state);
  }
  editor_.draw(state);
  source.draw(state);
  draw_selection(state);
  help_.draw(state);
  dialogs_.draw(state);
  // Last, since it shows the tip of any of the others.
  if (shown) draw_status(state);
}

void Panels::escape(State& state) {
  if (Toolkit::has_popup()) return Toolkit::close_popup();
  if (std::exchange(state.overlay, State::Overlay::none) != State::Overlay::none) return;
  if (source.stop_finding(state)) return;
  if (state.document && std::exchange(state.typing, false)) return;
  if (std::exchange(state.rig.flying, false)) return;
  if (state.panes.any && std::exchange(state.panes.editor, false)) return;
  if (state.panes.any && std::exchange(state.panes.gallery, false)) return;
  state.quit = true;
}

}  // namespace viewer
