#pragma once

#include <array>

#include "viewer/shelf/journal.hpp"
#include "viewer/text/text_buffer.hpp"

namespace viewer {

/// A file, and the text that the user is making of it. Only save() writes the file. The buffer
/// follows the file while it has no changes of its own, and whatever replaces it can be undone.
class Document {
 public:
  /// Reads the file, and takes up the text that the journal has kept for it. A file that does not
  /// exist yet begins as `starter`. Throws std::runtime_error if it cannot be read.
  Document(std::filesystem::path path, Journal journal,
           const std::optional<std::string>& starter = std::nullopt);

  TextBuffer buffer;

  const std::filesystem::path& path() const { return path_; }
  /// Whether the file has never been written.
  bool is_new() const { return is_new_; }
  /// Whether closing would lose anything.
  bool is_modified() const { return buffer.text() != disk_text_ || is_missing_; }
  /// Whether another program has saved the file since the changes here began.
  bool has_conflict() const { return conflict_ && is_modified(); }
  /// Whether the changes come from the journal, and have been neither saved nor dropped.
  bool is_recovered() const { return recovered_ && is_modified(); }
  /// Counts up whenever the file is written, by anyone.
  std::uint64_t disk_revision() const { return disk_revision_; }

  /// Notices what other programs have done to the file.
  void look_at_disk();
  /// Brings the journal up to date. Throws std::system_error.
  void keep_safe();

  /// Returns false, and writes nothing, if there is a conflict. Throws std::system_error.
  bool save();
  /// Replaces that file, and from then on stands for it. Throws std::system_error.
  void save_as(const std::filesystem::path& path);
  /// Goes back to the file's text.
  void revert();

 private:
  /// What changes whenever a file is written. Zero for a missing one.
  using Stamp = std::array<std::int64_t, 4>;

  Stamp stamp() const;
  void read_disk();

  std::filesystem::path path_;
  Journal journal_;
  /// The file as it was last seen, raw and as it is shown.
  std::string disk_bytes_;
  std::string disk_text_;
  Stamp seen_{};
  std::uint64_t disk_revision_ = 0;
  /// The hash of the text that the changes were made to.
  std::size_t base_ = 0;
  /// The buffer's revision that the journal holds.
  std::optional<std::uint64_t> kept_;
  bool is_new_ = false;
  bool is_missing_ = false;
  bool conflict_ = false;
  bool recovered_ = false;
};

}  // namespace viewer
