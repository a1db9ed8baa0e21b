#include "viewer/ui/source_pane.hpp"

#include <GLFW/glfw3.h>
#include <imgui.h>

#include "base/atomic_file.hpp"
#include "grammars/source.hpp"

namespace viewer {

namespace {

/// The line that a message names in this file, or 0.
int line_in(const std::string& problem, const std::string& path) {
  return problem.starts_with(path + ':') ? std::atoi(problem.c_str() + path.size() + 1) : 0;
}

int resize(ImGuiInputTextCallbackData* data) {
  auto& text = *static_cast<std::string*>(data->UserData);
  text.resize(data->BufTextLen);
  data->Buf = text.data();
  return 0;
}

}  // namespace

void SourcePane::reload_if_changed(const std::string& path, Text& text) {
  std::error_code missing;
  const auto written = std::filesystem::last_write_time(path, missing);
  if (missing || text.text != text.saved || std::exchange(text.written, written) == written) return;
  try {
    text.text = text.saved =
        grammars::Source::load(path, grammars::Source::Typography::keep).text();
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): the generator reports it.
  }
}

void SourcePane::save(State& state, const std::string& path, Text& text) {
  try {
    base::AtomicFile file(path);
    file.write(text.text);
    file.commit();
    text.saved = text.text;
  } catch (const std::system_error& error) {
    state.say(fmt::format("error: {}", error.what()));
  }
}

void SourcePane::draw_text(State& state, const std::string& path, Text& text,
                           const std::string& problem) {
  reload_if_changed(path, text);
  const bool shortcut = ImGui::GetIO().KeyCtrl && ImGui::IsKeyPressed(GLFW_KEY_S, false);
  ImGui::BeginDisabled(text.text == text.saved);
  if (ImGui::Button("Save") || shortcut) save(state, path, text);
  ImGui::EndDisabled();
  ImGui::SameLine();
  const int line = line_in(problem, path);
  ImGui::TextDisabled("%s", line > 0 ? fmt::format("A mistake in line {}", line).c_str()
                                     : "The scene follows as you type");
  ImGui::PushFont(ImGui::GetIO().Fonts->Fonts.back());
  // The field is as tall as its text and the child scrolls, so that a line can be marked from
  // outside.
  ImGui::BeginChild("lines", {}, false, ImGuiWindowFlags_HorizontalScrollbar);
  const float height = ImGui::GetTextLineHeight();
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  ImVec2 room = ImGui::GetContentRegionAvail();
  room.x = std::max(room.x, ImGui::CalcTextSize(text.text.c_str()).x + 2 * height);
  if (line > 0) {
    const float top = corner.y + ImGui::GetStyle().FramePadding.y + float(line - 1) * height;
    ImGui::GetWindowDrawList()->AddRectFilled({corner.x, top}, {corner.x + room.x, top + height},
                                              IM_COL32(170, 30, 30, 255));
  }
  ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
  const ImVec2 size{room.x,
                    std::max(room.y, float(std::ranges::count(text.text, '\n') + 3) * height)};
  if (ImGui::InputTextMultiline(
          "##text", text.text.data(), text.text.capacity() + 1, size,
          ImGuiInputTextFlags_CallbackResize | ImGuiInputTextFlags_AllowTabInput, resize,
          &text.text)) {
    state.steer();
    state.receiver.control(text.incoming,
                           oni::SetParam{"", fmt::format("@{}", text.index), text.text});
  }
  ImGui::PopStyleColor();
  ImGui::EndChild();
  ImGui::PopFont();
}

void SourcePane::ask_about_unsaved(State& state) {
  const auto is_unsaved = [](const auto& entry) { return entry.second.text != entry.second.saved; };
  state.has_unsaved_text = !discarded_ && std::ranges::any_of(texts_, is_unsaved);
  if (state.has_unsaved_text && std::exchange(state.quit, false)) ImGui::OpenPopup("Unsaved text");
  if (!ImGui::BeginPopupModal("Unsaved text", nullptr, ImGuiWindowFlags_AlwaysAutoResize)) return;
  ImGui::TextUnformatted("Save the changes to the grammar?");
  if (ImGui::Button("Save")) {
    for (auto& entry : texts_) {
      if (is_unsaved(entry)) save(state, entry.first, entry.second);
    }
    state.quit = std::ranges::none_of(texts_, is_unsaved);
  }
  ImGui::SameLine();
  if (ImGui::Button("Discard")) state.quit = discarded_ = true;
  ImGui::SameLine();
  if (ImGui::Button("Cancel")) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
}

void SourcePane::draw(State& state) {
  ask_about_unsaved(state);
  if (!state.show_source || !state.show_panels || state.show_editor) return;
  std::vector<std::pair<std::string, std::string>> shown;
  state.receiver.with_streams([&](std::list<IncomingStream>& streams) {
    for (const IncomingStream& incoming : streams) {
      for (std::size_t i = 0; i < incoming.files.size() && !incoming.is_over(); ++i) {
        Text& text = texts_[incoming.files[i]];
        std::tie(text.incoming, text.index) = std::pair(incoming.id, i);
        shown.emplace_back(incoming.files[i], incoming.problem);
      }
    }
  });
  if (shown.empty()) return;
  const ImVec2 display = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({display.x, ImGui::GetFrameHeight()}, ImGuiCond_Always, {1, 0});
  ImGui::SetNextWindowSize({display.x * State::source_share, display.y - ImGui::GetFrameHeight()},
                           ImGuiCond_FirstUseEver);
  if (ImGui::Begin("Source", &state.show_source, ImGuiWindowFlags_NoMove) &&
      ImGui::BeginTabBar("files")) {
    for (const auto& [path, problem] : shown) {
      Text& text = texts_[path];
      const std::string label =
          fmt::format("{}   ###{}", std::filesystem::path(path).filename().string(), path);
      if (!ImGui::BeginTabItem(label.c_str(), nullptr,
                               text.text != text.saved ? ImGuiTabItemFlags_UnsavedDocument : 0))
        continue;
      draw_text(state, path, text, problem);
      ImGui::EndTabItem();
    }
    ImGui::EndTabBar();
  }
  ImGui::End();
}

}  // namespace viewer
