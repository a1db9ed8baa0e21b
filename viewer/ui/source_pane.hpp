#pragma once

#include "viewer/ui/state.hpp"

namespace viewer {

/// The text of the grammar that is shown. The generator derives from it as it is typed, and the
/// file changes only on saving.
class SourcePane {
 public:
  /// Also keeps the window from closing on unsaved text without asking.
  void draw(State& state);

 private:
  struct Text {
    int incoming;
    /// Among the generator's files.
    std::size_t index;
    std::string text;
    std::string saved;
    std::filesystem::file_time_type written = std::filesystem::file_time_type::min();
  };

  void draw_text(State& state, const std::string& path, Text& text, const std::string& problem);
  void ask_about_unsaved(State& state);
  static void reload_if_changed(const std::string& path, Text& text);
  static void save(State& state, const std::string& path, Text& text);

  std::map<std::string, Text> texts_;
  bool discarded_ = false;
};

}  // namespace viewer
