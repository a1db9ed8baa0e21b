#include "viewer/ui/panels/streams_panel.hpp"

#include <fmt/core.h>

#include "scene/graph/stats.hpp"
#include "viewer/text/places.hpp"
#include "viewer/ui/panels/editor.hpp"
#include "viewer/ui/panels/parameters.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

/// Whether it derives from the text that is in front.
bool is_in_front(const State& state, const IncomingStream& incoming) {
  return std::ranges::any_of(state.documents.in_use(), [&](const Documents::InUse& use) {
    return use.stream == incoming.id && use.document == state.document;
  });
}

/// The end of the name, as much as fits.
std::string shortened(std::string name, float width) {
  if (ImGui::CalcTextSize(name.c_str()).x <= width) return name;
  while (!name.empty() && ImGui::CalcTextSize(("…" + name).c_str()).x > width)
    name.erase(0, character_after(name, 0));
  return "…" + name;
}

/// Of a generator of ours: whether it sends every step, for the timeline.
void draw_steps_switch(State& state, const IncomingStream& incoming) {
  bool on = incoming.records;
  if (checkbox("Steps", on,
               "Keep every step of the derivation, to go through them on the timeline"))
    state.receiver.control(incoming.id, oni::SetParam{"", grow_key, on ? "true" : "false"});
}

void draw_heading(State& state, IncomingStream& incoming) {
  const float em = ImGui::GetFontSize();
  const float right = ImGui::GetCursorPosX() + ImGui::GetContentRegionAvail().x;
  if (ImGui::Checkbox("##visible", &incoming.visible)) state.refresh();
  name_control("Show " + incoming.name, "Show or hide this stream");
  ImGui::SameLine();
  const bool has_steps = !incoming.files.empty() && !incoming.is_over();
  const float controls = (has_steps ? 9.5F : 5) * em;
  plain_text(shortened(incoming.short_name(), ImGui::GetContentRegionAvail().x - controls),
             accent_colour);
  name_control("Stream", incoming.name, incoming.short_name());
  if (has_steps) {
    ImGui::SameLine(right - controls + em / 2);
    draw_steps_switch(state, incoming);
  }
  ImGui::SameLine(right - ImGui::CalcTextSize("Remove").x - 2 * ImGui::GetStyle().FramePadding.x);
  if (small_button("Remove", "Take this stream out of the scene"))
    state.receiver.remove(incoming.id);
}

/// One line whatever the state, so that the sliders below stay where they are.
void draw_pace(State& state, const IncomingStream& incoming) {
  using Is = IncomingStream::State;
  const bool paused = incoming.state == Is::paused;
  const std::string parts =
      scene::rough_count_of(incoming.shown.root ? incoming.shown.root->summary().parts : 0, "part");
  if (!incoming.controllable || (!paused && incoming.state != Is::running)) {
    constexpr const char* states[] = {"running", "paused", "at rest", "ended", "broken"};
    plain_text(fmt::format("{}, {}", parts, states[int(incoming.state)]), dim_colour());
    return name_control("State", "", states[int(incoming.state)]);
  }
  const std::tuple<const char*, const char*, oni::Command> buttons[] = {
      {paused ? "Resume" : "Pause", "Its generator waits while it is paused",
       paused ? oni::Command(oni::Start{}) : oni::Pause{}},
      {"Slower", "Fewer steps a second", oni::Slower{}},
      {"Faster", "More steps a second", oni::Faster{}},
      {"Stop", "End it; what it has made stays", oni::Stop{}}};
  for (const auto& [label, tip, command] : buttons) {
    if (small_button(label, tip)) state.receiver.control(incoming.id, command);
    ImGui::SameLine(0, ImGui::GetStyle().ItemInnerSpacing.x);
  }
  plain_text(incoming.progress
                 ? fmt::format("{:.0f} %", 100 * *incoming.progress)
                 : fmt::format("step {}", incoming.step_after(incoming.derived_ticks)),
             dim_colour());
  name_control("State", parts + " so far", paused ? "paused" : "running");
}

/// The one that the user has chosen, here or with --name, or else the first.
std::string chosen_entry(const State& state, const IncomingStream& incoming) {
  if (!incoming.entry.empty()) return incoming.entry;
  std::string chosen = state.insight.entries().front();
  for (const GeneratorOption& option : state.settings.generator_options) {
    if (option.name == "--name") chosen = option.value.value_or("");
  }
  return chosen;
}

void draw_entries(State& state, IncomingStream& incoming) {
  const auto entries = state.insight.entries();
  if (entries.empty() || !is_in_front(state, incoming)) return;
  std::string chosen = chosen_entry(state, incoming);
  if (!choice("Entry", {entries.begin(), entries.end()}, chosen, "This file holds several systems",
              12))
    return;
  incoming.entry = chosen;
  // What suited the last one, such as its depth, need not suit this.
  incoming.stream.params.clear();
  state.receiver.reopen(incoming.id, incoming.files);
  state.rig.reset();
}

void draw_problem(const State& state, const IncomingStream& incoming) {
  const bool is_beside_text = !state.layout.source.is_empty() && is_in_front(state, incoming);
  if (incoming.problem.empty() || is_beside_text) return;
  const bool counts = incoming.skipped > 0 && incoming.state != IncomingStream::State::broken;
  plain_text(counts ? fmt::format("{} skipped; the last: {}", incoming.skipped, incoming.problem)
                    : without_excerpt(incoming.problem),
             alarm_colour, true);
  name_control("Problem", "", incoming.problem);
}

}  // namespace

void draw_streams(State& state) {
  begin_panel("Streams", state.layout.streams);
  state.receiver.with_streams([&](Streams& streams) {
    if (streams.empty()) {
      plain_text(
          "Nothing yet. Begin a grammar with File, New, choose one from the Gallery, run a "
          "generator, or drop a file here.\n\nPress h for the keys.",
          dim_colour(), true);
    }
    for (IncomingStream& incoming : streams) {
      ImGui::PushID(incoming.id);
      if (&incoming != &streams.front()) ImGui::Separator();
      draw_heading(state, incoming);
      draw_pace(state, incoming);
      draw_entries(state, incoming);
      if (incoming.controllable && !incoming.is_over()) draw_parameters(state, incoming);
      draw_problem(state, incoming);
      ImGui::PopID();
    }
  });
  const bool shows_matrix = state.moving_parts && !state.panes.editor;
  if (const auto part = shows_matrix ? state.selection.part() : std::nullopt) {
    ImGui::Separator();
    draw_matrix(part->placement.transform);
  }
  ImGui::End();
}

}  // namespace viewer
