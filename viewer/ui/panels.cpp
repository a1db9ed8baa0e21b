#include "viewer/ui/panels.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include "scene/formats/input.hpp"
#include "scene/graph/stats.hpp"
#include "viewer/ui/input.hpp"
#include "viewer/ui/parameters.hpp"
#include "viewer/ui/selection.hpp"

namespace viewer {
namespace {

constexpr ImGuiWindowFlags overlay = ImGuiWindowFlags_NoDecoration |
                                     ImGuiWindowFlags_AlwaysAutoResize |
                                     ImGuiWindowFlags_NoFocusOnAppearing | ImGuiWindowFlags_NoMove;
const ImVec4 alarm{1, 0.55F, 0.5F, 1};

/// Places the next window: (0, 0) is the top left corner, and (1, 1) the bottom right.
void place_at(float x, float y) {
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  const float gap = ImGui::GetFontSize() * 0.6F;
  const float top = ImGui::GetFrameHeight();
  ImGui::SetNextWindowPos(
      {gap + x * (display.x - 2 * gap), top + gap + y * (display.y - top - 2 * gap)},
      ImGuiCond_Always, {x, y});
}

void wrapped(const std::string& text, const ImVec4& colour, float ems) {
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::PushTextWrapPos(std::min(ems * ImGui::GetFontSize(), ImGui::GetIO().DisplaySize.x * 0.9F));
  ImGui::TextUnformatted(text.c_str());
  ImGui::PopTextWrapPos();
  ImGui::PopStyleColor();
}

void menu_item(const Action& action, State& state) {
  if (ImGui::MenuItem(action.label, action.key, action.is_on && action.is_on(state)))
    action.run(state);
}

void draw_controls(State& state, const IncomingStream& incoming) {
  const bool paused = incoming.state == IncomingStream::State::paused;
  const std::pair<const char*, oni::Command> buttons[] = {
      {paused ? "Resume" : "Pause", paused ? oni::Command(oni::Start{}) : oni::Pause{}},
      {"Slower", oni::Slower{}},
      {"Faster", oni::Faster{}},
      {"Stop", oni::Stop{}}};
  for (const auto& [label, command] : buttons) {
    ImGui::SameLine();
    if (ImGui::SmallButton(label)) state.receiver.control(incoming.id, command);
  }
}

void draw_feed(State& state, IncomingStream& incoming) {
  ImGui::PushID(incoming.id);
  if (ImGui::Checkbox("##visible", &incoming.visible)) state.refresh();
  ImGui::SameLine();
  ImGui::TextUnformatted(incoming.name.size() > 44 ? (incoming.name.substr(0, 41) + "...").c_str()
                                                   : incoming.name.c_str());
  constexpr const char* states[] = {"running", "paused", "at rest", "ended", "broken"};
  ImGui::SameLine();
  ImGui::TextDisabled(
      "%s parts, %s",
      scene::rough_count_text(incoming.shown.root ? incoming.shown.root->summary().parts : 0)
          .c_str(),
      states[int(incoming.state)]);
  ImGui::SameLine();
  if (ImGui::SmallButton("Remove")) state.receiver.remove(incoming.id);
  if (incoming.controllable && !incoming.is_over() &&
      incoming.state != IncomingStream::State::resting) {
    ImGui::TextDisabled("step %llu", static_cast<unsigned long long>(incoming.stream.ticks));
    draw_controls(state, incoming);
  }
  if (incoming.progress)
    ImGui::ProgressBar(float(*incoming.progress), {14 * ImGui::GetFontSize(), 0});
  if (!incoming.problem.empty()) {
    wrapped(incoming.skipped > 0 && incoming.state != IncomingStream::State::broken
                ? fmt::format("{} skipped; the last: {}", incoming.skipped, incoming.problem)
                : incoming.problem,
            alarm, 34);
  }
  if (incoming.controllable && !incoming.is_over()) draw_parameters(state, incoming);
  ImGui::PopID();
}

void draw_streams(State& state) {
  place_at(0, 0);
  ImGui::SetNextWindowSizeConstraints(
      {0, 0}, {FLT_MAX, ImGui::GetIO().DisplaySize.y * (state.show_gallery ? 0.42F : 0.6F)});
  if (ImGui::Begin("Streams", nullptr,
                   ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove)) {
    state.receiver.with_streams([&](std::list<IncomingStream>& streams) {
      if (streams.empty())
        ImGui::TextUnformatted(
            "Nothing yet. Run a generator, or drop a file here.\nPress h for help.");
      for (IncomingStream& incoming : streams) draw_feed(state, incoming);
    });
    if (const auto fraction = state.export_progress())
      ImGui::ProgressBar(float(*fraction), {-1, 0}, "exporting");
  }
  ImGui::End();
}

void draw_help() {
  place_at(0.5F, 0.5F);
  ImGui::Begin("Help", nullptr, overlay);
  std::vector<std::pair<const char*, const char*>> rows = {
      {"Left drag", "Orbit"},   {"Right drag", "Pan"},     {"Wheel", "Zoom to the pointer"},
      {"Click", "Pick a part"}, {"w  s", "Forward, back"}, {"a  d", "Left, right"},
      {"r  f", "Up, down"},     {"Arrows", "Look round"}};
  for (const Action& action : actions()) rows.emplace_back(action.key, action.label);
  if (ImGui::BeginTable("keys", 4)) {
    const std::size_t half = (rows.size() + 1) / 2;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto& [key, label] = rows[i / 2 + i % 2 * half];
      ImGui::TableNextColumn();
      ImGui::TextColored({0.55F, 0.78F, 1, 1}, "%s", key);
      ImGui::TableNextColumn();
      ImGui::Text("%s    ", label);
    }
    ImGui::EndTable();
  }
  ImGui::Separator();
  ImGui::TextDisabled("While moving parts, a right drag turns a part and a middle drag shifts it.");
  ImGui::End();
}

void draw_messages(const State& state) {
  if (state.messages.empty()) return;
  place_at(0, 1);
  ImGui::Begin("Messages", nullptr, overlay | ImGuiWindowFlags_NoInputs);
  for (const auto& [text, until] : state.messages) {
    wrapped(text, text.find("error") != text.npos ? alarm : ImVec4(1, 1, 1, 1), 56);
  }
  ImGui::End();
}

std::vector<std::string> readable_extensions() {
  std::vector<std::string> extensions = scene::generator_extensions();
  extensions.insert(extensions.begin(), {".oni", ".scene"});
  return extensions;
}

}  // namespace

Panels::Panels()
    : open_("Open", readable_extensions()),
      export_("Export", scene::export_extensions(), "scene.glb") {}

void Panels::draw_menu(State& state) {
  if (!ImGui::BeginMainMenuBar()) return;
  const auto all = actions();
  if (ImGui::BeginMenu("File")) {
    if (ImGui::MenuItem("Open...")) open_.open();
    if (ImGui::MenuItem("Export...")) export_.open();
    ImGui::Separator();
    menu_item(all[all.size() - 2], state);
    ImGui::SetNextItemWidth(7 * ImGui::GetFontSize());
    ImGui::SliderInt("times the window", &state.screenshot_scale, 1, 4, "%d",
                     ImGuiSliderFlags_AlwaysClamp);
    ImGui::Checkbox("Transparent", &state.screenshot_transparent);
    ImGui::Separator();
    menu_item(all.back(), state);
    ImGui::EndMenu();
  }
  if (ImGui::BeginMenu("View")) {
    for (const Action& action : all.first(all.size() - 3)) menu_item(action, state);
    ImGui::EndMenu();
  }
  if (ImGui::MenuItem("Gallery")) state.show_gallery = !state.show_gallery;
  if (ImGui::MenuItem("Help")) state.show_help = !state.show_help;
  const scene::Summary& summary = state.snapshot.root->summary();
  const std::string counts = fmt::format(
      "{}{} parts, {} triangles", state.painter.is_finished() ? "" : "drawing...   ",
      scene::rough_count_text(summary.parts), scene::rough_count_text(summary.triangles));
  ImGui::SameLine(std::max(
      ImGui::GetCursorPosX(),
      ImGui::GetWindowWidth() - ImGui::CalcTextSize(counts.c_str()).x - 2 * ImGui::GetFontSize()));
  ImGui::TextDisabled("%s", counts.c_str());
  ImGui::EndMainMenuBar();
}

void Panels::draw(State& state) {
  if (state.show_panels) {
    draw_menu(state);
    draw_streams(state);
    editor_.draw(state);
    gallery_.draw(state);
    state.timeline.draw();
    draw_messages(state);
  }
  source_.draw(state);
  draw_selection(state);
  if (state.show_help) draw_help();
  if (const auto path = open_.draw()) state.receiver.open({*path});
  if (const auto path = export_.draw()) state.start_export(*path);
}

}  // namespace viewer
