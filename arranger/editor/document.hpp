#pragma once

#include <QUndoStack>

#include "arranger/worksheet/edits.hpp"

namespace arranger::editor {

/// The worksheet being edited, with its history.
class Document {
 public:
  explicit Document(const Catalogue& known);

  const Worksheet& sheet() const { return sheet_; }
  const Graph& graph() const { return *graph_; }
  /// Empty while it has never been saved.
  const std::filesystem::path& path() const { return path_; }
  bool is_modified() const { return !history.isClean(); }

  /// Starts afresh. Nodes without a place get one.
  void reset(Worksheet sheet, std::filesystem::path path = {});
  /// Throws std::system_error, and then nothing has changed.
  void save(const std::filesystem::path& path);
  /// One step of the history. Steps in a row with the same non-empty `subject` are merged.
  void edit(const QString& label, const std::function<void(Worksheet&)>& change,
            const std::string& subject = "");

  const Catalogue& catalogue;
  QUndoStack history;
  std::function<void()> on_change;

 private:
  class Step;
  void become(Worksheet sheet);

  Worksheet sheet_;
  std::optional<Graph> graph_;
  std::filesystem::path path_;
};

}  // namespace arranger::editor
