#include "viewer/ui/parameters.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include "base/text.hpp"
#include "scene/stream/parameters.hpp"

namespace viewer {
namespace {

/// The new value, if the user has changed it.
std::optional<std::string> draw_control(const oni::Parameter& parameter) {
  const char* label = parameter.key.c_str();
  double number = base::to_number(parameter.value).value_or(0);
  ImGui::SetNextItemWidth(10 * ImGui::GetFontSize());
  if (parameter.kind == "number" || parameter.kind == "integer") {
    const bool whole = parameter.kind == "integer";
    const double least = std::clamp(parameter.least, -1e15, 1e15);
    const double most = std::clamp(parameter.most, least, 1e15);
    if (ImGui::SliderScalar(label, ImGuiDataType_Double, &number, &least, &most,
                            whole ? "%.0f" : "%.6g")) {
      return whole ? fmt::format("{:.0f}", number) : fmt::format("{:.6g}", number);
    }
  } else if (parameter.kind == "flag") {
    if (bool on = parameter.value == "true"; ImGui::Checkbox(label, &on))
      return on ? "true" : "false";
  } else if (parameter.kind == "colour") {
    scene::Colour colour =
        scene::to_colour(scene::parse_colour(parameter.value).value_or(scene::Rgba{}));
    if (ImGui::ColorEdit3(label, colour.data(), ImGuiColorEditFlags_NoInputs))
      return scene::colour_name(scene::to_rgba(colour));
  } else if (parameter.kind == "action") {
    if (ImGui::SmallButton(label)) return "";
  } else if (ImGui::BeginCombo(label, parameter.value.c_str())) {
    std::optional<std::string> chosen;
    for (const std::string& choice : parameter.choices) {
      if (ImGui::Selectable(choice.c_str())) chosen = choice;
    }
    ImGui::EndCombo();
    return chosen;
  }
  return std::nullopt;
}

std::vector<oni::SetParam> draw_controls(State& state, oni::Params& params) {
  std::vector<oni::SetParam> changes;
  bool after_action = false;
  for (oni::Parameter& parameter : params.parameters) {
    if (std::exchange(after_action, parameter.kind == "action") && after_action) ImGui::SameLine();
    if (const auto value = draw_control(parameter);
        value && (*value != parameter.value || after_action)) {
      changes.push_back({params.owner, parameter.key, parameter.value = *value});
    }
  }
  bool left = true;
  for (const scene::ParameterButton& button : scene::parameter_buttons()) {
    if (!std::exchange(left, false)) ImGui::SameLine();
    if (ImGui::SmallButton(button.label)) changes = button.changes(params);
  }
  if (ImGui::SmallButton("Copy command")) {
    ImGui::SetClipboardText(scene::command_line_of(params).c_str());
    state.say("Copied: " + scene::command_line_of(params));
  }
  return changes;
}

}  // namespace

void draw_parameters(State& state, IncomingStream& incoming) {
  for (auto& [owner, params] : incoming.stream.params) {
    if (!ImGui::TreeNodeEx(owner.empty() ? "Parameters" : owner.c_str(),
                           owner.empty() ? ImGuiTreeNodeFlags_DefaultOpen : 0))
      continue;
    for (const oni::SetParam& change : draw_controls(state, params)) {
      state.steer();
      state.receiver.control(incoming.id, change);
    }
    ImGui::TreePop();
  }
}

}  // namespace viewer
