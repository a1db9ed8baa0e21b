#pragma once

#include "viewer/text/key.hpp"
#include "viewer/ui/state.hpp"

namespace viewer {

/// A command. The keyboard, the menus and the help screen are all made from one list.
struct Action {
  /// "File", "Edit", "View", "Camera" or "Help".
  const char* menu;
  /// As Key::chord() writes it, or "".
  const char* key;
  const char* label;
  const char* tip;
  void (*run)(State&);
  /// For a switch: whether it is on.
  bool (*is_on)(const State&) = nullptr;
};

std::span<const Action> actions();
/// Runs the key's action. Returns whether it has one.
bool run_action(const Key& key, State& state);

/// Saves the text, or opens the dialog that this needs. Returns whether it is saved.
bool save_text(State& state, const std::shared_ptr<Document>& document);
/// Starts a program that outlives the viewer.
void launch(State& state, std::vector<std::string> command);

}  // namespace viewer
