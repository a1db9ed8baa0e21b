#pragma once

#include "viewer/ui/overlays/file_dialog.hpp"
#include "viewer/ui/state.hpp"

namespace viewer {

/// The modal dialogs: for files, and before text would be lost.
class Dialogs {
 public:
  Dialogs();
  /// Opens the one that the state asks for, and draws the one that is open.
  void draw(State& state);

 private:
  void open(State& state, State::Dialog dialog);
  void save_as(State& state, const std::filesystem::path& path);
  void draw_conflict(State& state);
  void draw_unsaved(State& state);

  FileDialog open_;
  FileDialog add_;
  FileDialog export_;
  FileDialog film_;
  FileDialog save_as_;
  /// The text that the open dialog is about.
  std::shared_ptr<Document> document_;
  /// Whether that is being saved on the way out.
  bool quitting_ = false;
};

/// The two ways out of a conflict. Returns whether one was taken.
bool draw_conflict_buttons(State& state, Document& document);

}  // namespace viewer
