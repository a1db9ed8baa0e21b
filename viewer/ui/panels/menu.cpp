#include "viewer/ui/panels/menu.hpp"

#include <fmt/core.h>

#include "scene/graph/stats.hpp"
#include "viewer/shelf/languages.hpp"
#include "viewer/ui/actions.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

bool begin_menu(const char* label, bool enabled = true) {
  // An open menu is a window of its own, so its entry is named from where it stood.
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 size = ImGui::CalcTextSize(label);
  name_area(std::string(label) + " menu", {corner.x, corner.y, size.x, size.y});
  return ImGui::BeginMenu(label, enabled);
}

void draw_file_list(State& state, const char* label,
                    const std::vector<std::filesystem::path>& files) {
  if (!begin_menu(label, !files.empty())) return;
  // Opening one changes the list.
  for (const std::filesystem::path& file : std::vector(files)) {
    ImGui::PushID(file.c_str());
    const std::string folder = file.parent_path().filename();
    if (ImGui::MenuItem(file.filename().c_str(), folder.c_str())) state.open({file});
    name_control(file.filename(), file);
    ImGui::PopID();
  }
  ImGui::EndMenu();
}

void draw_new_menu(State& state) {
  if (!begin_menu("New")) return;
  for (const Language& language : languages()) {
    if (ImGui::MenuItem(language.name, language.extension))
      state.open({state.documents.untitled(language.extension)});
    name_control(language.name, "Begin with a small grammar of this kind");
  }
  ImGui::Separator();
  if (ImGui::MenuItem("Worksheet", ".arr")) launch(state, {"anima-arranger"});
  name_control("Worksheet", "Open the arranger, to join several grammars into one scene");
  ImGui::EndMenu();
}

void draw_screenshot_options(State& state) {
  ImGui::Indent();
  ImGui::SetNextItemWidth(5 * ImGui::GetFontSize());
  if (double scale = state.screenshot_scale;
      slider("times the window", scale, 1, 4, "%.0f", ImGuiSliderFlags_AlwaysClamp))
    state.screenshot_scale = int(std::lround(scale));
  name_control("Screenshot size", "How large screenshots are");
  checkbox("Transparent", state.screenshot_transparent, "Screenshots have no background");
  ImGui::Unindent();
  ImGui::Separator();
}

void draw_actions(State& state, std::string_view menu) {
  for (const Action& action : actions()) {
    if (action.menu != menu) continue;
    if (ImGui::MenuItem(action.label, action.key, action.is_on && action.is_on(state)))
      state.attempt([&] { action.run(state); });
    name_control(action.label, action.tip);
    if (action.label == std::string_view("Screenshot")) draw_screenshot_options(state);
    if (action.label != std::string_view("Add...")) continue;
    draw_file_list(state, "Recent", state.preferences.recent);
    draw_file_list(state, "Unsaved", state.documents.recoverable());
    ImGui::Separator();
  }
}

const ImVec4& colour_of(Messages::Grade grade) {
  if (grade == Messages::Grade::note) return text_colour();
  return grade == Messages::Grade::error ? alarm_colour : caution_colour;
}

void draw_message_list(const State& state) {
  const Rect& bar = state.layout.status;
  ImGui::SetNextWindowPos({bar.left, bar.top}, ImGuiCond_Always, {0, 1});
  ImGui::SetNextWindowSizeConstraints({bar.width * 0.7F, 0}, {bar.width * 0.7F, bar.top * 0.6F});
  if (!ImGui::BeginPopup("messages")) return;
  ImGui::PushFont(Toolkit::monospace());
  for (auto one = state.messages.all().rbegin(); one != state.messages.all().rend(); ++one)
    plain_text(one->text, colour_of(one->grade), true);
  ImGui::PopFont();
  ImGui::EndPopup();
}

}  // namespace

void draw_menu(State& state) {
  if (!ImGui::BeginMainMenuBar()) return;
  for (const std::string menu : {"File", "Edit", "View", "Camera", "Help"}) {
    if (!begin_menu(menu.c_str())) continue;
    if (menu == "File") draw_new_menu(state);
    draw_actions(state, menu);
    ImGui::EndMenu();
  }
  if (ImGui::MenuItem("Gallery")) state.panes.gallery = !state.panes.gallery;
  name_control("Gallery menu", "Show or hide the examples");
  const scene::Summary& summary = state.timeline.frame.root->summary();
  const int samples = state.picture.samples();
  const std::string counts =
      fmt::format("{}{}{}, {}", state.picture.is_finished() ? "" : "drawing...   ",
                  samples > 0 ? fmt::format("{} samples   ", samples) : "",
                  scene::rough_count_of(summary.parts, "part"),
                  scene::rough_count_of(summary.triangles, "triangle"));
  ImGui::SameLine(std::max(
      ImGui::GetCursorPosX(),
      ImGui::GetWindowWidth() - ImGui::CalcTextSize(counts.c_str()).x - 2 * ImGui::GetFontSize()));
  plain_text(counts, dim_colour());
  name_control("Counts", "Of the scene as it is shown", counts);
  ImGui::EndMainMenuBar();
}

void draw_status(State& state) {
  const ImGuiStyle& style = ImGui::GetStyle();
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {style.WindowPadding.x, style.FramePadding.y});
  begin_panel("Status", state.layout.status,
              ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PopStyleVar();
  if (!state.messages.all().empty()) {
    if (small_button("Messages", "All messages so far, in full")) ImGui::OpenPopup("messages");
    draw_message_list(state);
    ImGui::SameLine();
  }
  if (const auto fraction = state.job.progress()) {
    ImGui::ProgressBar(float(*fraction), {10 * ImGui::GetFontSize(), ImGui::GetFontSize()},
                       "writing");
    ImGui::SameLine();
    if (small_button("Stop writing", "The old file stays as it was")) state.job.cancel();
    ImGui::SameLine();
  }
  if (const auto& message = state.messages.current()) {
    plain_text(message->text.substr(0, message->text.find('\n')), colour_of(message->grade));
    name_area("Message", state.layout.status, message->text);
    ImGui::SameLine(0, 2 * ImGui::GetFontSize());
  }
  plain_text(current_tip(), dim_colour());
  ImGui::End();
}

}  // namespace viewer
