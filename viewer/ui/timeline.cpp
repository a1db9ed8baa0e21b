#include "viewer/ui/timeline.hpp"

#include <imgui.h>

namespace viewer {

bool Timeline::advance(const Snapshot& snapshot, bool snapshot_is_new) {
  const auto now = std::chrono::steady_clock::now();
  const double elapsed = std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  const bool was_moving = is_moving();
  if (playing) time = time.value_or(0) + std::min(elapsed, 0.25) * speed;
  const bool scripted = std::ranges::any_of(
      snapshot.tracks, [](const auto& track) { return track.now.actors != nullptr; });
  if (scripted && !std::exchange(begun_, true)) {
    time = 0;
    ran_out_ = true;
  }
  player_.notice_ticks(snapshot.ticks, time.value_or(0));
  extent_ = player_.extent(snapshot);
  const bool has_more = extent_.second || (time && *time < extent_.first);
  if (playing && !has_more) time = std::max(extent_.first, *time - std::min(elapsed, 0.25) * speed);
  if (playing || ran_out_) std::tie(playing, ran_out_) = std::pair(has_more, !has_more);
  if (!std::exchange(sought_, false) && !snapshot_is_new && !was_moving) return false;
  frame = player_.at(snapshot, time, std::chrono::duration<double>(now.time_since_epoch()).count());
  return true;
}

void Timeline::play_or_pause() {
  playing = !playing && (extent_.first > 0 || extent_.second);
  ran_out_ = false;
  last_ = std::chrono::steady_clock::now();
  if (playing && !extent_.second && time.value_or(INFINITY) >= extent_.first) time = 0;
}

void Timeline::seek(double seconds) {
  time = std::max(0.0, seconds);
  sought_ = true;
  ran_out_ = false;
}

void Timeline::step(int frames) {
  playing = false;
  seek(std::round(time.value_or(extent_.first) * 20 + frames) / 20);
}

void Timeline::notice(scene::Event::Kind kind, const std::string& name) {
  if (!begun_) return;
  player_.notice({kind, name, time.value_or(0)});
  sought_ = true;
}

void Timeline::draw() {
  if (extent_.first == 0 && !extent_.second) return;
  const float em = ImGui::GetFontSize();
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  // Between the gallery and the source pane.
  ImGui::SetNextWindowPos({display.x * 0.43F, display.y - 0.6F * em}, ImGuiCond_Always, {0.5F, 1});
  ImGui::Begin("Timeline", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                   ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing);
  if (ImGui::Button(playing ? "Pause" : "Play", {3.6F * em, 0})) play_or_pause();
  for (const int frames : {-1, 1}) {
    ImGui::SameLine();
    if (ImGui::ArrowButton(frames < 0 ? "back" : "on", frames < 0 ? ImGuiDir_Left : ImGuiDir_Right))
      step(frames);
  }
  ImGui::SameLine();
  ImGui::SetNextItemWidth(16 * em);
  auto seconds = float(time.value_or(extent_.first));
  if (ImGui::SliderFloat("##time", &seconds, 0, std::max(float(extent_.first), seconds), "%.2f s"))
    seek(seconds);
  ImGui::SameLine();
  ImGui::SetNextItemWidth(6 * em);
  ImGui::SliderFloat("##speed", &speed, 0.1F, 10, "speed %.1f",
                     ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
  ImGui::End();
}

}  // namespace viewer
