#include "viewer/ui/overlays/selection_overlay.hpp"

#include "scene/geometry/decompose.hpp"
#include "viewer/ui/input.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

using Eigen::Vector2d;

/// Where a point of the part lies in the window.
std::optional<Vector2d> on_screen(const State& state, const scene::Placement& part,
                                  const scene::Vec3& point) {
  const Rect& picture = state.layout.picture;
  const auto place = state.rig.camera().project(part.transform * point, state.size.aspect());
  if (!place) return std::nullopt;
  return Vector2d(picture.left + (place->x() + 1) / 2 * picture.width,
                  picture.top + (1 - place->y()) / 2 * picture.height);
}

ImVec2 to_imgui(const Vector2d& point) { return {float(point.x()), float(point.y())}; }

void draw_outline(const State& state, const scene::Placement& part) {
  const auto corner = [&](int i) {
    return on_screen(state, part, part.primitive->summary().box.corner(scene::Box::CornerType(i)));
  };
  const Rect& picture = state.layout.picture;
  ImDrawList& lines = *ImGui::GetBackgroundDrawList();
  lines.PushClipRect({picture.left, picture.top}, {picture.right(), picture.bottom()});
  for (int i = 0; i < 8; ++i) {
    for (const int bit : {1, 2, 4}) {
      if ((i & bit) != 0 || !corner(i) || !corner(i | bit)) continue;
      lines.AddLine(to_imgui(*corner(i)), to_imgui(*corner(i | bit)), IM_COL32(255, 0, 200, 255),
                    2.5F);
    }
  }
  lines.PopClipRect();
}

/// Dragging it moves its face, and the opposite one stays.
void draw_handle(State& state, const scene::Placement& part, int face) {
  const scene::Box& box = part.primitive->summary().box;
  const scene::Vec3 half = scene::Vec3::Unit(face / 2).cwiseProduct(box.sizes()) * (face % 2 - 0.5);
  const auto own = on_screen(state, part, box.center() + half);
  const auto opposite = on_screen(state, part, box.center() - half);
  const float side = ImGui::GetFontSize();
  if (!own || !opposite || (*own - *opposite).norm() < 2 * side) return;
  const Rect place{float(own->x()) - side / 2, float(own->y()) - side / 2, side, side};
  const Rect& picture = state.layout.picture;
  if (place.left < picture.left || place.right() > picture.right() || place.top < picture.top ||
      place.bottom() > picture.bottom())
    return;
  const std::string name = std::string("Stretch ") + "-+"[face % 2] + "xyz"[face / 2];
  begin_bare(name.c_str(), place);
  ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32(255, 210, 60, 255));
  ImGui::Button("##handle", {side, side});
  ImGui::PopStyleColor();
  name_control(name, "Drag to move this face");
  const ImVec2 moved = ImGui::GetIO().MouseDelta;
  if (ImGui::IsItemActive() && !ImGui::IsItemActivated() && (moved.x != 0 || moved.y != 0)) {
    scene::Vec3 factors = scene::Vec3::Ones();
    factors[face / 2] = std::max(0.2, 1 + Vector2d(moved.x, moved.y).dot(*own - *opposite) /
                                              (*own - *opposite).squaredNorm());
    const scene::Affine pivot =
        scene::invertible(part.transform) * scene::translation(box.center() - half);
    move_selection(state, pivot * scene::scaling(factors) * pivot.inverse());
  }
  ImGui::End();
}

}  // namespace

void draw_selection(State& state) {
  const auto part = state.selection.part();
  if (!part) return;
  draw_outline(state, part->placement);
  if (!state.moving_parts || state.selection.is_in_the_past()) return;
  for (int face = 0; face < 6; ++face) draw_handle(state, part->placement, face);
}

}  // namespace viewer
