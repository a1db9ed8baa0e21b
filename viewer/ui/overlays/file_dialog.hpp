#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace viewer {

/// A modal browser for choosing a file to open or to write.
class FileDialog {
 public:
  FileDialog(std::string title, std::vector<std::string> extensions, bool writes);

  /// Where it was last, with the name that it had.
  void open() { opening_ = true; }
  /// For a file of that name and kind. A name without an extension gets its one.
  void open(const std::filesystem::path& suggestion, std::vector<std::string> extensions);
  /// Draws it if it is open, with `options` below the list. Returns the file once it is chosen.
  /// They get the extension of the name as it stands.
  std::optional<std::filesystem::path> draw(
      const std::function<void(const std::string&)>& options = {});

 private:
  void enter(const std::filesystem::path& folder);
  /// Returns whether a file was double-clicked.
  bool draw_entries();
  void draw_formats();
  std::filesystem::path named_path() const;

  std::string title_;
  std::vector<std::string> extensions_;
  std::string name_;
  bool writes_;
  std::string usual_extension_;
  bool opening_ = false;
  std::filesystem::path folder_ = ".";
  /// Folders end in a slash.
  std::vector<std::string> entries_;
};

}  // namespace viewer
