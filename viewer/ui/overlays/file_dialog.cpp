#include "viewer/ui/overlays/file_dialog.hpp"

#include <imgui_stdlib.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {

namespace fs = std::filesystem;

FileDialog::FileDialog(std::string title, std::vector<std::string> extensions, bool writes)
    : title_(std::move(title)), extensions_(std::move(extensions)), writes_(writes) {}

void FileDialog::open(const fs::path& suggestion, std::vector<std::string> extensions) {
  if (suggestion.has_parent_path()) folder_ = suggestion.parent_path();
  name_ = suggestion.filename();
  usual_extension_ = suggestion.extension();
  extensions_ = std::move(extensions);
  open();
}

fs::path FileDialog::named_path() const {
  fs::path path = folder_ / name_;
  std::error_code ignored;
  const bool is_known = std::ranges::count(extensions_, grammars::extension_of(path)) > 0;
  const bool may_add = extensions_.size() == 1 || !path.has_extension();
  if (!is_known && may_add && !fs::is_directory(path, ignored)) path += usual_extension_;
  return path;
}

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
  ImGui::BeginChild("entries", {0, 13 * ImGui::GetFontSize()}, true);
  for (const std::string& entry : entries_) {
    const bool clicked =
        ImGui::Selectable(entry.c_str(), entry == name_, ImGuiSelectableFlags_AllowDoubleClick);
    name_control(entry);
    if (!clicked) continue;
    (entry.ends_with('/') ? folder : name_) = entry;
    chosen = folder.empty() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
  }
  ImGui::EndChild();
  if (!folder.empty()) enter(folder_ / folder);
  return chosen;
}

void FileDialog::draw_formats() {
  std::string extension = grammars::extension_of(named_path());
  if (!choice("Format", extensions_, extension, "The name's extension says which is written"))
    return;
  name_ = fs::path(name_).replace_extension(extension);
  usual_extension_ = extension;
}

std::optional<fs::path> FileDialog::draw(const std::function<void(const std::string&)>& options) {
  if (std::exchange(opening_, false)) {
    enter(folder_);
    ImGui::OpenPopup(title_.c_str());
  }
  if (!begin_dialog(title_.c_str(), 36)) return std::nullopt;
  plain_text(folder_.string(), text_colour(), true);
  bool chosen = draw_entries();
  if (!writes_) plain_text(base::join(extensions_, " "), dim_colour(), true);
  if (ImGui::IsWindowAppearing()) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-1);
  chosen =
      ImGui::InputText("##name", &name_,
                       ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll) ||
      chosen;
  name_control("File name", "A name, or a path", name_);
  if (writes_ && extensions_.size() > 1) draw_formats();
  if (options) options(grammars::extension_of(named_path()));
  std::error_code ignored;
  const fs::path path = named_path();
  // Replacing a file takes a click on a button that says so.
  const bool replaces = writes_ && fs::is_regular_file(path, ignored);
  chosen = button(replaces ? "Replace" : title_, path.string()) || (chosen && !replaces);
  if (chosen && fs::is_directory(path, ignored)) {
    enter(path);
    name_.clear();
    chosen = false;
  }
  ImGui::SameLine();
  if (button("Cancel", "Esc does the same") || chosen) ImGui::CloseCurrentPopup();
  if (replaces) {
    ImGui::SameLine();
    plain_text("There is a file of that name.", caution_colour);
  }
  ImGui::EndPopup();
  return chosen ? std::optional(path) : std::nullopt;
}

}  // namespace viewer
