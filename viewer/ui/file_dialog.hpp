#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace viewer {

/// A modal browser for choosing a file to open or to write.
class FileDialog {
 public:
  FileDialog(std::string title, std::vector<std::string> extensions, std::string suggestion = "");

  void open() { opening_ = true; }
  /// Draws it if it is open. Returns the file once the user has chosen.
  std::optional<std::filesystem::path> draw();

 private:
  void enter(const std::filesystem::path& folder);
  /// Returns whether a file was double-clicked.
  bool draw_entries();

  std::string title_;
  std::vector<std::string> extensions_;
  std::string name_;
  bool writes_;
  bool opening_ = false;
  std::filesystem::path folder_ = ".";
  /// Folders end in a slash.
  std::vector<std::string> entries_;
};

}  // namespace viewer
