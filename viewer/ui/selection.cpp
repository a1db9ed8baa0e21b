#include "viewer/ui/selection.hpp"

#include <imgui.h>

#include "scene/geometry/decompose.hpp"
#include "viewer/ui/editor.hpp"

namespace viewer {
namespace {

using Eigen::Vector2d;

/// Where a point of the part lies in the window.
std::optional<Vector2d> on_screen(const State& state, const scene::Placement& part,
                                  const scene::Vec3& point) {
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  const auto place = state.camera.project(part.transform * point, state.size.aspect());
  if (!place) return std::nullopt;
  return Vector2d((place->x() + 1) / 2 * display.x, (1 - place->y()) / 2 * display.y);
}

ImVec2 to_imgui(const Vector2d& point) { return {float(point.x()), float(point.y())}; }

void draw_outline(const State& state, const scene::Placement& part) {
  const auto corner = [&](int i) {
    return on_screen(state, part, part.primitive->summary().box.corner(scene::Box::CornerType(i)));
  };
  for (int i = 0; i < 8; ++i) {
    for (const int bit : {1, 2, 4}) {
      if ((i & bit) != 0 || !corner(i) || !corner(i | bit)) continue;
      ImGui::GetBackgroundDrawList()->AddLine(to_imgui(*corner(i)), to_imgui(*corner(i | bit)),
                                              IM_COL32(255, 0, 200, 255), 2.5F);
    }
  }
}

/// Dragging it moves its face, and the opposite one stays.
void draw_handle(State& state, const scene::Placement& part, int face) {
  const scene::Box& box = part.primitive->summary().box;
  const scene::Vec3 half = scene::Vec3::Unit(face / 2).cwiseProduct(box.sizes()) * (face % 2 - 0.5);
  const auto own = on_screen(state, part, box.center() + half);
  const auto opposite = on_screen(state, part, box.center() - half);
  const float side = ImGui::GetFontSize();
  if (!own || !opposite || (*own - *opposite).norm() < 2 * side) return;
  ImGui::SetNextWindowPos(to_imgui(*own), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::Begin(("handle" + std::to_string(face)).c_str(), nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                   ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing);
  ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32(255, 210, 60, 255));
  ImGui::Button("##handle", {side, side});
  ImGui::PopStyleColor();
  const ImVec2 moved = ImGui::GetIO().MouseDelta;
  if (ImGui::IsItemActive() && !ImGui::IsItemActivated() && (moved.x != 0 || moved.y != 0)) {
    scene::Vec3 factors = scene::Vec3::Ones();
    factors[face / 2] = std::max(0.2, 1 + Vector2d(moved.x, moved.y).dot(*own - *opposite) /
                                              (*own - *opposite).squaredNorm());
    const scene::Affine pivot =
        scene::invertible(part.transform) * scene::translation(box.center() - half);
    state.move_selection(pivot * scene::scaling(factors) * pivot.inverse());
  }
  ImGui::End();
  ImGui::PopStyleVar(2);
}

}  // namespace

void draw_selection(State& state) {
  const auto part = state.selected_part();
  if (!part) return;
  draw_outline(state, part->first);
  if (!state.moving_parts) return;
  for (int face = 0; face < 6; ++face) draw_handle(state, part->first, face);
  if (state.show_editor) return;
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  const float em = ImGui::GetFontSize();
  ImGui::SetNextWindowPos({display.x - 0.6F * em, display.y - 0.6F * em}, ImGuiCond_Always, {1, 1});
  ImGui::SetNextWindowSize({20 * em, 0});
  ImGui::Begin("Matrix", nullptr, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoCollapse);
  draw_matrix(part->first.transform);
  ImGui::End();
}

}  // namespace viewer
