#include "viewer/ui/overlays/dialogs.hpp"

#include "grammars/source.hpp"
#include "scene/formats/input.hpp"
#include "viewer/shelf/shipped.hpp"
#include "viewer/ui/actions.hpp"
#include "viewer/ui/widgets/toolkit.hpp"
#include "viewer/ui/widgets/widgets.hpp"

namespace viewer {
namespace {

constexpr const char* conflict_title = "The file has changed";
constexpr const char* unsaved_title = "Unsaved text";

std::vector<std::string> readable_extensions() {
  std::vector<std::string> extensions = scene::generator_extensions();
  extensions.insert(extensions.begin(), {".oni", ".scene", ".arr"});
  return extensions;
}

/// For an option that is left to the format while it is empty.
void open_choice(const char* label, std::vector<std::string> choices, std::string& value,
                 const char* tip) {
  choices.insert(choices.begin(), "automatic");
  if (std::string chosen = value.empty() ? choices[0] : value; choice(label, choices, chosen, tip))
    value = chosen == choices[0] ? "" : chosen;
}

void draw_export_options(scene::ExportOptions& options, const std::string& extension) {
  const float second_column = ImGui::GetContentRegionAvail().x / 2;
  ImGui::BeginDisabled(options.size.has_value());
  number_field("Scale", options.scale, 1e-9, 1e9, "All lengths are multiplied by this");
  ImGui::EndDisabled();
  ImGui::SameLine(second_column);
  if (double size = options.size.value_or(0);
      number_field("Longest side", size, 0, 1e9,
                   "In place of the scale, unless it is 0; for printing, in mm"))
    options.size = size > 0 ? std::optional(size) : std::nullopt;
  open_choice("Up", {"y", "z"}, options.up, "The axis that points up in the file");
  ImGui::SameLine(second_column);
  checkbox("Without normals", options.without_normals,
           "A smaller file, in which all looks faceted");
  if (extension == ".wrl") choice("VRML version", {"97", "1"}, options.vrml, "Old programs need 1");
  if (extension == ".glb" || extension == ".gltf")
    open_choice("Objects", {"merged", "parts", "instanced"}, options.nodes,
                "Few large meshes, which open quickly; an object for each part; or instances");
  checkbox("Solid", options.solid, "Joins the parts into closed surfaces, for printing");
  if (!options.solid) return;
  if (double least = options.thickness.value_or(0);
      number_field("Thickness", least, 0, 1e9,
                   "The least of rods and sheets, in mm; 0 leaves it to the export"))
    options.thickness = least > 0 ? std::optional(least) : std::nullopt;
  ImGui::SameLine(second_column);
  if (double cells = options.resolution.value_or(0);
      number_field("Resolution", cells, 0, 10000,
                   "Cells along the longest side, from 16; 0 leaves it to the export"))
    options.resolution = cells > 0 ? std::optional(std::max(int(cells), 16)) : std::nullopt;
}

void draw_film_options(Film& film, render::Size& size) {
  const float second_column = ImGui::GetContentRegionAvail().x / 2;
  const auto whole = [](const char* label, int& number, int most, const char* tip) {
    if (double typed = number; number_field(label, typed, 1, most, tip)) number = int(typed);
  };
  whole("Width", size.width, max_picture_side, "In pixels");
  ImGui::SameLine(second_column);
  whole("Height", size.height, max_picture_side, "In pixels");
  if (double seconds = film.seconds.value_or(0);
      number_field("Seconds", seconds, 0, 1e6, "0 is as long as the timeline, or else 4"))
    film.seconds = seconds > 0 ? std::optional(seconds) : std::nullopt;
  ImGui::SameLine(second_column);
  number_field("Frames a second", film.fps, 0.01, 1000, "25 is usual, and 12 will do for a GIF");
  whole("Motion blur", film.blur, 64, "So many pictures are blended for each frame");
  ImGui::SameLine(second_column);
  number_field("Pace", film.speed, 0.001, 1000, "Seconds of the timeline for one of the film");
  checkbox("Turntable", film.turntable, "The camera goes round once");
}

}  // namespace

bool draw_conflict_buttons(State& state, Document& document) {
  const bool mine = button("Save mine over it", "The other program's changes are lost");
  ImGui::SameLine();
  const bool theirs = button("Load the file", "Undo brings your text back");
  if (mine) state.attempt([&] { document.save_as(document.path()); });
  if (theirs) document.revert();
  return mine || theirs;
}

Dialogs::Dialogs()
    : open_("Open", readable_extensions(), false),
      add_("Add", readable_extensions(), false),
      export_("Export", {}, true),
      film_("Film", {}, true),
      save_as_("Save as", {}, true) {}

void Dialogs::open(State& state, State::Dialog dialog) {
  const std::string name = state.document ? state.document->path().stem().string() : "scene";
  switch (dialog) {
    case State::Dialog::open:
      return open_.open();
    case State::Dialog::add:
      return add_.open();
    case State::Dialog::export_scene:
      return export_.open(name + ".glb", scene::export_extensions());
    case State::Dialog::film:
      // A scene that stands still makes a film only by turning.
      if (!state.timeline.exists()) state.film.turntable = true;
      return film_.open(name + ".mp4", {".mp4", ".gif"});
    case State::Dialog::save_as: {
      const std::filesystem::path& path = document_->path();
      return save_as_.open(is_shipped(path) ? "." / path.filename() : path,
                           {grammars::extension_of(path)});
    }
    case State::Dialog::conflict:
      return ImGui::OpenPopup(conflict_title);
    case State::Dialog::unsaved:
      return ImGui::OpenPopup(unsaved_title);
  }
}

void Dialogs::save_as(State& state, const std::filesystem::path& path) {
  state.attempt([&] {
    document_->save_as(std::filesystem::weakly_canonical(path));
    state.documents.report_saved(*document_);
    state.preferences.remember(path);
    state.quit = quitting_;
  });
}

void Dialogs::draw_conflict(State& state) {
  if (!begin_dialog(conflict_title, 28)) return;
  plain_text("Another program has saved " + document_->path().filename().string() +
                 " since you began to change it here.",
             text_colour(), true);
  const bool settled = draw_conflict_buttons(state, *document_);
  if (settled) state.quit = quitting_;
  ImGui::SameLine();
  if (button("Cancel", "Leave both as they are") || settled) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
}

void Dialogs::draw_unsaved(State& state) {
  if (!begin_dialog(unsaved_title, 28)) return;
  const auto unsaved = state.documents.unsaved();
  plain_text("Save the changes before quitting?", text_colour());
  for (const auto& document : unsaved) plain_text(document->path().string(), dim_colour(), true);
  const bool save = button("Save and quit", "Enter does the same") || Toolkit::enter_pressed();
  if (save) {
    quitting_ = true;
    state.quit = std::ranges::all_of(
        unsaved, [&](const auto& document) { return save_text(state, document_ = document); });
  }
  ImGui::SameLine();
  const bool discard = button("Discard", "Quit, and leave the files as they are");
  if (discard) {
    for (const auto& document : unsaved) document->revert();
    state.quit = true;
  }
  ImGui::SameLine();
  if (button("Cancel", "Go on working") || save || discard) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
}

void Dialogs::draw(State& state) {
  if (const auto dialog = std::exchange(state.dialog, std::nullopt)) {
    if (!quitting_) document_ = state.document;
    open(state, *dialog);
  }
  if (const auto path = open_.draw()) state.open({*path});
  if (const auto path = add_.draw()) state.open({*path}, true);
  const auto options = [&](const std::string& extension) {
    draw_export_options(state.exporting, extension);
  };
  if (const auto path = export_.draw(options)) state.start_export(*path);
  const auto filming = [&](const std::string&) { draw_film_options(state.film, state.film_size); };
  if (const auto path = film_.draw(filming)) state.start_film(*path);
  if (const auto path = save_as_.draw()) save_as(state, *path);
  draw_conflict(state);
  draw_unsaved(state);
  if (!Toolkit::has_popup() && !state.dialog) quitting_ = false;
}

}  // namespace viewer
