#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace viewer {

/// Keeps unsaved text in a folder of the user's, so that it outlasts a crash.
class Journal {
 public:
  struct Entry {
    std::filesystem::path file;
    /// The hash of the file's text when the changes began.
    std::size_t base = 0;
    std::string text;
  };

  explicit Journal(std::filesystem::path folder) : folder_(std::move(folder)) {}
  /// `animalab/texts` in the user's data folder.
  static std::filesystem::path usual_folder();

  /// These two throw std::system_error.
  void make_folder() const;
  void keep(const Entry& entry) const;
  std::optional<Entry> find(const std::filesystem::path& file) const;
  void forget(const std::filesystem::path& file) const;
  /// All that have unsaved text.
  std::vector<std::filesystem::path> files() const;
  /// Where a text can stand for its generator to read, until it is first saved as `file`.
  std::filesystem::path draft_for(const std::filesystem::path& file) const;

 private:
  /// The entry's name, without its extension.
  std::filesystem::path place_of(const std::filesystem::path& file) const;

  std::filesystem::path folder_;
};

}  // namespace viewer
