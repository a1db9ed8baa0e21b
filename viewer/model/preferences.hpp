#pragma once

#include <filesystem>
#include <vector>

namespace viewer {

/// What the window remembers from one run to the next.
struct Preferences {
  /// The widths of the columns, in heights of the type: the left one, and the right one with the
  /// text and without it.
  float left_width = 20;
  float text_width = 28;
  float streams_width = 20;
  /// The part of the right column's height that the text has.
  float text_share = 0.58F;
  /// Of the pane that shows a step's word, in heights of the type.
  float word_height = 5;
  /// The text's type, in pixels at a scale of 1.
  float text_size = 14;
  /// The panels that the user has left open.
  bool source = false;
  bool gallery = false;
  bool editor = false;
  /// Newest first.
  std::vector<std::filesystem::path> recent;

  /// `animalab/window` in the user's configuration folder.
  static std::filesystem::path usual_file();
  /// What is missing or makes no sense keeps its usual value.
  static Preferences load(const std::filesystem::path& file);
  /// Throws std::system_error.
  void save(const std::filesystem::path& file) const;
  void remember(const std::filesystem::path& opened);
  /// Brings each number into its range.
  void clamp();

  bool operator==(const Preferences&) const = default;
};

}  // namespace viewer
