#include "viewer/ui/gallery.hpp"

#include <imgui.h>

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

std::string summary_of(const fs::path& path) {
  const auto source = grammars::Source::load(path);
  std::vector<std::string> lines;
  for (const std::string_view line : base::split(source.text(), "\n")) {
    const std::size_t start = line.find_first_not_of("#%/;");
    if (start == 0 || start == line.npos || line[start] != ' ') break;
    lines.emplace_back(line.substr(start + 1));
  }
  return base::join(lines, " ");
}

}  // namespace

void Gallery::find_examples() {
  kinds_.emplace();
  for (const char* place : {"../share/animalab/examples", "../../examples"}) {
    std::error_code missing;
    for (const auto& entry : fs::recursive_directory_iterator(
             (oni::program_folder() / place).lexically_normal(), missing)) {
      const fs::path& path = entry.path();
      if (path.extension() != ".arr" &&
          (scene::generator_for(path).empty() || path.extension() == ".algebra"))
        continue;
      (*kinds_)[path.parent_path().filename()].push_back({path, summary_of(path)});
    }
  }
  for (auto& entry : *kinds_) std::ranges::sort(entry.second, {}, &Example::path);
}

void Gallery::show(State& state, const Example& example) {
  if (example.path.extension() == ".arr") {
    try {
      oni::Loop loop;
      const oni::Child editor(
          loop, {.command = {oni::find_program("anima-arranger"), "--run", example.path},
                 .text_output = true,
                 .detached = true});
    } catch (const std::runtime_error& error) {
      state.say(fmt::format("error: {}", error.what()));
    }
    return;
  }
  state.receiver.with_streams([&](std::list<IncomingStream>& streams) {
    for (const IncomingStream& incoming : streams) {
      if (shown_ != nullptr && !incoming.files.empty() && incoming.files[0] == shown_->path)
        state.receiver.remove(incoming.id);
    }
  });
  shown_ = &example;
  state.receiver.open({example.path});
  state.follow_scene();
}

void Gallery::draw(State& state) {
  if (!state.show_gallery) return;
  if (!kinds_) find_examples();
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  const float em = ImGui::GetFontSize();
  ImGui::SetNextWindowPos({0.6F * em, display.y - 0.6F * em}, ImGuiCond_Always, {0, 1});
  ImGui::SetNextWindowSize({17 * em, display.y * 0.5F}, ImGuiCond_FirstUseEver);
  if (ImGui::Begin("Gallery", &state.show_gallery, ImGuiWindowFlags_NoMove)) {
    if (kinds_->empty()) ImGui::TextUnformatted("The examples are not installed.");
    for (const auto& [kind, examples] : *kinds_) {
      ImGui::TextDisabled("%s", kind.c_str());
      ImGui::Indent();
      for (const Example& example : examples) {
        const bool first =
            shown_ == nullptr && state.snapshot.tracks.empty() && example.path.stem() == "coral";
        if (ImGui::Selectable(example.path.filename().c_str(), &example == shown_) || first)
          show(state, example);
        if (!ImGui::IsItemHovered() || example.summary.empty()) continue;
        ImGui::BeginTooltip();
        ImGui::PushTextWrapPos(26 * em);
        ImGui::TextUnformatted(example.summary.c_str());
        ImGui::PopTextWrapPos();
        ImGui::EndTooltip();
      }
      ImGui::Unindent();
    }
  }
  ImGui::End();
}

}  // namespace viewer
