#include "viewer/ui/widgets/widgets.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/atomic_file.hpp"

namespace viewer {
namespace {

/// Like Dear ImGui's own state, there is one for the process.
struct NamedControls {
  const char* file = std::getenv("ANIMA_CONTROLS");
  std::string listing;
  std::string written;
  std::string tip;
} named_controls;

std::string in_one_field(std::string_view text) {
  std::string field;
  for (const char c : text) field += c == '\n' ? "\\n" : c == '\t' ? " " : std::string(1, c);
  return field;
}

/// The part of a label that is shown.
std::string shown_label(const std::string& label) { return label.substr(0, label.find("##")); }

}  // namespace

void name_area(const std::string& name, const Rect& area, const std::string& value) {
  if (named_controls.file == nullptr) return;
  named_controls.listing +=
      fmt::format("{}\t{:.0f}\t{:.0f}\t{:.0f}\t{:.0f}\t{}\n", in_one_field(name), area.left,
                  area.top, area.right(), area.bottom(), in_one_field(value));
}

void name_control(const std::string& name, const std::string& tip, const std::string& value) {
  if (ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) named_controls.tip = tip;
  if (!ImGui::IsItemVisible()) return;
  const ImVec2 corner = ImGui::GetItemRectMin();
  const ImVec2 size = ImGui::GetItemRectSize();
  name_area(name, {corner.x, corner.y, size.x, size.y}, value);
}

const std::string& current_tip() { return named_controls.tip; }

void finish_controls(bool shown) {
  named_controls.tip.clear();
  const std::string listing = std::exchange(named_controls.listing, {});
  if (!shown || listing == std::exchange(named_controls.written, listing)) return;
  base::AtomicFile file(named_controls.file);
  file.write(listing);
  file.commit();
}

bool button(const std::string& label, const std::string& tip) {
  const bool pressed = ImGui::Button(label.c_str());
  name_control(shown_label(label), tip);
  return pressed;
}

bool small_button(const std::string& label, const std::string& tip) {
  const bool pressed = ImGui::SmallButton(label.c_str());
  name_control(shown_label(label), tip);
  return pressed;
}

bool checkbox(const std::string& label, bool& on, const std::string& tip) {
  const bool changed = ImGui::Checkbox(label.c_str(), &on);
  name_control(shown_label(label), tip, on ? "on" : "off");
  return changed;
}

bool choice(const std::string& label, const std::vector<std::string>& choices, std::string& chosen,
            const std::string& tip, float ems) {
  ImGui::SetNextItemWidth(ems * ImGui::GetFontSize());
  if (!ImGui::BeginCombo(label.c_str(), chosen.c_str(), ImGuiComboFlags_HeightLarge)) {
    name_control(label, tip, chosen);
    return false;
  }
  bool has_chosen = false;
  for (const std::string& one : choices) {
    if (ImGui::Selectable(one.c_str(), one == chosen))
      std::tie(chosen, has_chosen) = std::pair(one, true);
    name_control(one, tip);
  }
  ImGui::EndCombo();
  return has_chosen;
}

bool number_field(const std::string& label, double& number, double least, double most,
                  const std::string& tip) {
  ImGui::SetNextItemWidth(8 * ImGui::GetFontSize());
  const bool changed = ImGui::InputDouble(label.c_str(), &number, 0, 0, "%g");
  number = std::isnan(number) ? least : std::clamp(number, least, most);
  name_control(label, tip, fmt::format("{}", number));
  return changed;
}

bool slider(const char* label, double& number, double least, double most, const char* format,
            ImGuiSliderFlags flags) {
  const float width = ImGui::CalcItemWidth();
  const bool changed =
      ImGui::SliderScalar(label, ImGuiDataType_Double, &number, &least, &most, format, flags);
  const double share = (flags & ImGuiSliderFlags_Logarithmic) != 0
                           ? std::log(number / least) / std::log(most / least)
                           : (number - least) / (most - least);
  // The middle of Dear ImGui's own handle, which is not drawn, keeps this far from the ends.
  const float margin = 2 + ImGui::GetStyle().GrabMinSize / 2;
  const float left = ImGui::GetItemRectMin().x;
  const float bottom = ImGui::GetItemRectMax().y;
  const float x =
      left + margin + float(share > 0 ? std::min(share, 1.0) : 0) * (width - 2 * margin);
  const float unit = ImGui::GetFontSize() / 8;
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  canvas.AddRectFilled({left + unit, bottom - unit}, {x, bottom},
                       ImGui::GetColorU32(ImGuiCol_CheckMark));
  canvas.AddTriangleFilled(
      {x, bottom - 2.75F * unit}, {x + 3 * unit, bottom}, {x - 3 * unit, bottom},
      ImGui::GetColorU32(ImGui::IsItemActive() ? text_colour() : accent_colour));
  return changed;
}

bool slider(const char* label, float& number, float least, float most, const char* format,
            const std::string& tip, ImGuiSliderFlags flags) {
  double wide = number;
  const bool changed =
      slider(label, wide, least, most, format, flags | ImGuiSliderFlags_AlwaysClamp);
  number = float(wide);
  name_control(label[0] == '#' ? label + 2 : label, tip, fmt::format("{:g}", number));
  return changed;
}

void plain_text(std::string_view text, const ImVec4& colour, bool wraps) {
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::PushTextWrapPos(wraps ? 0 : -1);
  ImGui::TextUnformatted(text.empty() ? "" : text.data(),
                         text.empty() ? nullptr : text.data() + text.size());
  ImGui::PopTextWrapPos();
  ImGui::PopStyleColor();
}

const ImVec4& text_colour() { return ImGui::GetStyleColorVec4(ImGuiCol_Text); }
const ImVec4& dim_colour() { return ImGui::GetStyleColorVec4(ImGuiCol_TextDisabled); }

void begin_panel(const char* name, const Rect& place, ImGuiWindowFlags more) {
  ImGui::SetNextWindowPos({place.left, place.top});
  ImGui::SetNextWindowSize({place.width, place.height});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
  // The window has cleared the place, which software OpenGL does far sooner than it would fill it.
  ImGui::Begin(name, nullptr,
               ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoBringToFrontOnFocus |
                   ImGuiWindowFlags_NoFocusOnAppearing | more);
  ImGui::PopStyleVar(2);
  name_area(std::string(name) + " panel", place);
}

void begin_bare(const char* name, const Rect& place) {
  ImGui::SetNextWindowPos({place.left, place.top});
  ImGui::SetNextWindowSize({place.width, place.height});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
  ImGui::Begin(name, nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoFocusOnAppearing);
  ImGui::PopStyleVar(2);
}

bool begin_dialog(const char* title, float ems) {
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({display.x / 2, display.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSize({std::min(ems * ImGui::GetFontSize(), display.x), 0});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 1);
  const bool is_open =
      ImGui::BeginPopupModal(title, nullptr, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
  ImGui::PopStyleVar();
  return is_open;
}

bool panel_title(const std::string& title) {
  const float right = ImGui::GetCursorPosX() + ImGui::GetContentRegionAvail().x;
  plain_text(title, accent_colour);
  ImGui::SameLine(right - ImGui::CalcTextSize("×").x - 2 * ImGui::GetStyle().FramePadding.x);
  const bool closed = ImGui::SmallButton("×");
  name_control("Close " + title, "Close this");
  return closed;
}

}  // namespace viewer
