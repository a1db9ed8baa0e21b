#include "viewer/ui/panels/timeline_panel.hpp"

#include <fmt/core.h>

#include "scene/graph/stats.hpp"
#include "viewer/text/rows.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

/// The step of the timeline as its generator counts, if there is only one.
std::uint64_t own_step(State& state, int step) {
  std::uint64_t own = step;
  state.receiver.with_streams([&](const Streams& streams) {
    const auto has_steps = [](const IncomingStream& one) { return one.steps && one.visible; };
    if (std::ranges::count_if(streams, has_steps) == 1)
      own = std::ranges::find_if(streams, has_steps)->step_after(step + 1);
  });
  return own;
}

void draw_steps(State& state) {
  Timeline& timeline = state.timeline;
  const int step = int(timeline.current_step());
  const int last = int(timeline.step_count()) - 1;
  const std::string place = fmt::format("{} of {}", own_step(state, step), own_step(state, last));
  const std::string parts = scene::rough_count_of(timeline.frame.root->summary().parts, "part");
  const std::string format = fmt::format("step {}, {}", place, parts);
  if (double sought = step;
      slider("##time", sought, 0, last, format.c_str(), ImGuiSliderFlags_NoInput))
    timeline.seek_step(std::lround(sought));
  name_control("Time", "The step that is shown", place);
}

void draw_seconds(Timeline& timeline) {
  double seconds = timeline.time.value_or(timeline.length());
  if (slider("##time", seconds, 0, std::max(timeline.length(), seconds), "%.2f s"))
    timeline.seek(seconds);
  name_control("Time", "The moment that is shown", fmt::format("{:.2f}", seconds));
}

void draw_word(const std::string& word, const Rect& place) {
  begin_panel("Word", place);
  ImGui::PushFont(Toolkit::monospace());
  const int columns = int(ImGui::GetContentRegionAvail().x / ImGui::GetFont()->GetCharAdvance('m'));
  const Rows rows(word, std::max(columns, 1));
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
  ImGui::BeginGroup();
  for (std::size_t row = 0; row < rows.size(); ++row)
    plain_text(std::string_view(word).substr(rows[row].span.begin, rows[row].span.size()),
               text_colour());
  ImGui::EndGroup();
  ImGui::PopStyleVar();
  ImGui::PopFont();
  name_control("Word", "The word or tree of this step, from which the scene is drawn", word);
  ImGui::End();
}

}  // namespace

void draw_timeline(State& state) {
  if (const auto word = state.insight.word(); word && !state.layout.word.is_empty())
    draw_word(*word, state.layout.word);
  if (state.layout.timeline.is_empty()) return;
  Timeline& timeline = state.timeline;
  const float em = ImGui::GetFontSize();
  const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
  begin_panel("Timeline", state.layout.timeline, ImGuiWindowFlags_NoScrollbar);
  if (ImGui::Button(timeline.playing ? "Pause###play" : "Play###play", {3.4F * em, 0}))
    timeline.play_or_pause();
  name_control("Play", "Space does the same", timeline.playing ? "playing" : "paused");
  for (const bool back : {true, false}) {
    ImGui::SameLine(0, gap);
    const char* name = back ? "Step back" : "Step on";
    if (ImGui::ArrowButton(name, back ? ImGuiDir_Left : ImGuiDir_Right))
      timeline.step(back ? -1 : 1);
    name_control(name, back ? "A step back, as the comma key" : "A step on, as the full stop key");
  }
  ImGui::SameLine(0, gap);
  ImGui::SetNextItemWidth(-3.5F * em - gap);
  timeline.step_count() > 0 ? draw_steps(state) : draw_seconds(timeline);
  ImGui::SameLine(0, gap);
  ImGui::SetNextItemWidth(3.5F * em);
  slider("##Speed", timeline.speed, 0.1F, 10, "×%.1f", "How fast it plays",
         ImGuiSliderFlags_Logarithmic);
  ImGui::End();
}

}  // namespace viewer
