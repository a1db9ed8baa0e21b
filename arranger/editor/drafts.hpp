#pragma once

#include <QFileSystemWatcher>
#include <QTemporaryDir>
#include <QTimer>

#include "arranger/worksheet/worksheet.hpp"

namespace arranger::editor {

/// The grammars that the user has opened from here, as they stand in their windows. Those keep
/// unsaved text in a journal; this copies it to files that generators take with --draft.
class Drafts : public QObject {
 public:
  Drafts();

  /// Throws std::runtime_error.
  void follow(const std::vector<std::filesystem::path>& files);
  /// Brings the drafts up to date, as after one of the files was saved. Throws std::system_error.
  void refresh();

  /// Those of the node's grammars.
  std::vector<std::filesystem::path> of(const Section& node,
                                        const std::filesystem::path& folder) const;
  /// The node as it is to be run.
  Section applied_to(Section node, const std::filesystem::path& folder) const;
  /// The names of the files whose drafts differ from them.
  std::vector<std::string> unsaved() const;

  /// Is called when the typing pauses.
  std::function<void()> on_typing;

 private:
  struct Draft {
    std::filesystem::path place;
    std::optional<std::string> text;
    bool is_unsaved = false;
  };

  std::optional<QTemporaryDir> folder_;
  std::map<std::filesystem::path, Draft> drafts_;
  QFileSystemWatcher journal_watcher_;
  QTimer pause_;
};

}  // namespace arranger::editor
