#include "viewer/ui/light_panel.hpp"

#include <imgui.h>

namespace viewer {

void draw_light_panel(render::Style& style) {
  if (!ImGui::CollapsingHeader("Light", ImGuiTreeNodeFlags_DefaultOpen)) return;
  ImGui::ColorEdit3("Ambient##light", style.ambient_colour.data(), ImGuiColorEditFlags_Float);
  ImGui::SliderFloat("Intensity", &style.ambient_intensity, 0, 100, "%.0f",
                     ImGuiSliderFlags_AlwaysClamp);
  if (!style.fog) return;
  ImGui::ColorEdit3("Fog", style.fog_colour.data(), ImGuiColorEditFlags_Float);
  ImGui::DragFloat2("Fog range", style.fog_range.data(), 0.1F, 0, 1e9F);
  ImGui::DragFloat("Fog density", &style.fog_density, 0.02F, 0, 100);
}

}  // namespace viewer
