#include "viewer/ui/panels/parameters.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "scene/stream/parameters.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

std::optional<std::string> draw_slider(const oni::Parameter& parameter) {
  double number = base::to_number(parameter.value).value_or(0);
  const bool whole = parameter.kind == "integer";
  const double least = std::clamp(parameter.least, -1e15, 1e15);
  const double most = std::clamp(parameter.most, least, 1e15);
  if (!slider("##value", number, least, most, whole ? "%.0f" : "%.6g")) return std::nullopt;
  if (whole) return fmt::format("{:.0f}", number);
  // A dragged number gets no more digits than the hand can choose.
  if (ImGui::IsMouseDown(ImGuiMouseButton_Left) && most > least) {
    const double step = std::pow(10, std::floor(std::log10((most - least) / 100)));
    number = std::clamp(std::round(number / step) * step, least, most);
  }
  return fmt::format("{:.6g}", number);
}

/// For a whole number whose values have names.
std::optional<std::string> draw_named(const oni::Parameter& parameter,
                                      const std::vector<std::string>& names) {
  const double place = base::to_number(parameter.value).value_or(0) - parameter.least;
  const bool is_named = place >= 0 && place < double(names.size());
  if (!ImGui::BeginCombo("##value",
                         (is_named ? names[std::size_t(place)] : parameter.value).c_str()))
    return std::nullopt;
  std::optional<std::string> chosen;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (ImGui::Selectable(fmt::format("{}##{}", names[i], i).c_str(), double(i) == place))
      chosen = fmt::format("{:.0f}", parameter.least + double(i));
    name_control(names[i]);
  }
  ImGui::EndCombo();
  return chosen;
}

/// The new value, if the user has changed it.
std::optional<std::string> draw_value(const oni::Parameter& parameter) {
  if (parameter.kind == "number" || parameter.kind == "integer") return draw_slider(parameter);
  std::optional<std::string> chosen;
  if (parameter.kind == "flag") {
    if (bool on = parameter.value == "true"; ImGui::Checkbox("##value", &on))
      chosen = on ? "true" : "false";
  } else if (parameter.kind == "colour") {
    scene::Colour colour =
        scene::to_colour(scene::parse_colour(parameter.value).value_or(scene::Rgba{}));
    if (ImGui::ColorEdit3("##value", colour.data(), ImGuiColorEditFlags_NoInputs))
      chosen = scene::colour_name(scene::to_rgba(colour));
  } else if (ImGui::BeginCombo("##value", parameter.value.c_str())) {
    for (const std::string& choice : parameter.choices) {
      if (ImGui::Selectable(choice.c_str(), choice == parameter.value)) chosen = choice;
      name_control(choice);
    }
    ImGui::EndCombo();
  }
  return chosen;
}

/// Beside a control that overrides the text. Returns whether to go back to the text's value.
bool draw_override_buttons(State& state, int stream, const oni::Params& params,
                           const oni::Parameter& parameter) {
  const float side = ImGui::GetFrameHeight();
  const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
  ImGui::SameLine(0, gap);
  const bool back = ImGui::Button("↺", {side, side});
  name_control("Reset " + parameter.key, "Go back to the grammar's value, " + parameter.fallback);
  if (!params.owner.empty()) return back;
  if (const auto [document, span] = state.documents.place_of(stream, parameter); document) {
    ImGui::SameLine(0, gap);
    if (ImGui::Button("✎", {side, side})) {
      document->buffer.replace(span, parameter.value);
      state.panes.source = true;
    }
    name_control("Write " + parameter.key, "Write this value into the text");
  }
  return back;
}

std::optional<std::string> draw_row(State& state, int stream, const oni::Params& params,
                                    const oni::Parameter& parameter, float label_width) {
  const bool overrides = overrides_text(parameter);
  const float left = ImGui::GetCursorPosX();
  ImGui::AlignTextToFramePadding();
  plain_text(parameter.key, overrides ? caution_colour : text_colour());
  ImGui::SameLine(left + label_width);
  ImGui::SetNextItemWidth(-2 * (ImGui::GetFrameHeight() + ImGui::GetStyle().ItemInnerSpacing.x));
  std::vector<std::string> names;
  for (const Documents::InUse& use : state.documents.in_use()) {
    if (use.stream == stream && names.empty())
      names = value_names(use.document->buffer.text(), parameter);
  }
  auto chosen = names.empty() ? draw_value(parameter) : draw_named(parameter, names);
  const bool slides = names.empty() && (parameter.kind == "number" || parameter.kind == "integer");
  name_control(parameter.key,
               overrides ? "This overrides the grammar, which says " + parameter.fallback
               : slides  ? "Drag it, or Ctrl-click to type any number"
                         : "The scene follows at once",
               parameter.value);
  if (overrides && draw_override_buttons(state, stream, params, parameter))
    return parameter.fallback;
  return chosen;
}

/// Small buttons side by side, in as many lines as they need.
class ButtonRow {
 public:
  bool add(const std::string& label, const std::string& tip) {
    const ImGuiStyle& style = ImGui::GetStyle();
    const float width = ImGui::CalcTextSize(label.c_str()).x + 2 * style.FramePadding.x;
    if (!std::exchange(is_empty_, false) &&
        ImGui::GetItemRectMax().x + style.ItemSpacing.x + width <= right_)
      ImGui::SameLine();
    return small_button(label, tip);
  }

 private:
  float right_ = ImGui::GetCursorScreenPos().x + ImGui::GetContentRegionAvail().x;
  bool is_empty_ = true;
};

std::string tip_of_button(const std::string& label) {
  static const std::map<std::string, std::string> tips = {
      {"Again", "Derive again with the same seed"},
      {"New seed", "Derive with the next seed"},
      {"Randomize", "Choose all but the depth at random"},
      {"Reset", "Go back to the grammar's values"},
      {"refine", "Replace every nonterminal once more: the depth goes up by one"},
      {"single step", "Replace only the leftmost nonterminal that waits"},
      {"back", "Undo a step, or show the tree before this one"},
      {"advance", "Show the next tree of the grammar"},
      {"new derivation", "Keep the tables, and make the random choices anew"},
      {"reset", "Go back to the start symbol, or to the first tree"}};
  return tips.contains(label) ? tips.at(label) : "An action of this generator";
}

std::vector<oni::SetParam> draw_controls(State& state, int stream, oni::Params& params) {
  std::vector<oni::SetParam> changes;
  ButtonRow buttons;
  for (const scene::ParameterButton& one : scene::parameter_buttons()) {
    if (buttons.add(one.label, tip_of_button(one.label))) changes = one.changes(params);
  }
  if (buttons.add("Copy command", "Copy the shell command that makes this scene")) {
    ImGui::SetClipboardText(scene::command_line_of(params).c_str());
    state.messages.say("Copied: " + scene::command_line_of(params));
  }
  float label_width = 0;
  for (const oni::Parameter& parameter : params.parameters) {
    if (parameter.kind != "action") {
      label_width = std::max(label_width, ImGui::CalcTextSize(parameter.key.c_str()).x);
    } else if (buttons.add(parameter.key, tip_of_button(parameter.key))) {
      changes.push_back({params.owner, parameter.key, ""});
    }
  }
  label_width =
      std::min(label_width, ImGui::GetContentRegionAvail().x / 2) + ImGui::GetFontSize() / 2;
  for (oni::Parameter& parameter : params.parameters) {
    if (parameter.kind == "action") continue;
    ImGui::PushID(parameter.key.c_str());
    const auto value = draw_row(state, stream, params, parameter, label_width);
    ImGui::PopID();
    if (value && *value != parameter.value)
      changes.push_back({params.owner, parameter.key, parameter.value = *value});
  }
  return changes;
}

}  // namespace

void draw_parameters(State& state, IncomingStream& incoming) {
  for (auto& [owner, params] : incoming.stream.params) {
    ImGui::PushID(owner.c_str());
    const ImGuiTreeNodeFlags flags =
        incoming.stream.params.size() == 1 ? ImGuiTreeNodeFlags_DefaultOpen : 0;
    const bool is_open = owner.empty() || ImGui::CollapsingHeader(owner.c_str(), flags);
    if (!owner.empty()) name_control(owner, "The parameters of this generator");
    if (is_open) {
      for (const oni::SetParam& change : draw_controls(state, incoming.id, params))
        state.documents.set_parameter(incoming.id, change);
    }
    ImGui::PopID();
  }
}

}  // namespace viewer
