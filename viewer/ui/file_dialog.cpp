#include "viewer/ui/file_dialog.hpp"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "grammars/source.hpp"

namespace viewer {

namespace fs = std::filesystem;

FileDialog::FileDialog(std::string title, std::vector<std::string> extensions,
                       std::string suggestion)
    : title_(std::move(title)),
      extensions_(std::move(extensions)),
      name_(std::move(suggestion)),
      writes_(!name_.empty()) {}

void FileDialog::enter(const fs::path& folder) {
  std::error_code ignored;
  folder_ = fs::weakly_canonical(folder, ignored);
  entries_.clear();
  for (const auto& entry : fs::directory_iterator(folder_, ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with('.')) continue;
    if (entry.is_directory(ignored)) {
      entries_.push_back(name + '/');
    } else if (std::ranges::count(extensions_, grammars::extension_of(name)) > 0) {
      entries_.push_back(name);
    }
  }
  std::ranges::sort(entries_, {}, [](const std::string& name) {
    return std::pair(!name.ends_with('/'), base::lower(name));
  });
  entries_.insert(entries_.begin(), "../");
}

bool FileDialog::draw_entries() {
  bool chosen = false;
  std::string folder;
  ImGui::BeginChild("entries", {0, -3.2F * ImGui::GetFrameHeightWithSpacing()}, true);
  for (const std::string& entry : entries_) {
    if (!ImGui::Selectable(entry.c_str(), entry == name_, ImGuiSelectableFlags_AllowDoubleClick))
      continue;
    (entry.ends_with('/') ? folder : name_) = entry;
    chosen = folder.empty() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
  }
  ImGui::EndChild();
  if (!folder.empty()) enter(folder_ / folder);
  return chosen;
}

std::optional<fs::path> FileDialog::draw() {
  if (std::exchange(opening_, false)) {
    enter(folder_);
    ImGui::OpenPopup(title_.c_str());
  }
  const float em = ImGui::GetFontSize();
  ImGui::SetNextWindowSize({36 * em, 26 * em}, ImGuiCond_Appearing);
  if (!ImGui::BeginPopupModal(title_.c_str())) return std::nullopt;
  ImGui::TextUnformatted(folder_.c_str());
  bool chosen = draw_entries();
  ImGui::TextDisabled("%s", base::join(extensions_, " ").c_str());
  if (ImGui::IsWindowAppearing()) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1);
  chosen = ImGui::InputText("##name", &name_, ImGuiInputTextFlags_EnterReturnsTrue) || chosen;
  std::error_code ignored;
  const fs::path path = folder_ / name_;
  // Replacing a file takes a click on a button that says so.
  const bool replaces = writes_ && fs::is_regular_file(path, ignored);
  chosen = ImGui::Button(replaces ? "Replace" : title_.c_str()) || (chosen && !replaces);
  if (chosen && fs::is_directory(path, ignored)) {
    enter(path);
    name_.clear();
    chosen = false;
  }
  ImGui::SameLine();
  if (ImGui::Button("Cancel") || chosen) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
  return chosen ? std::optional(path) : std::nullopt;
}

}  // namespace viewer
