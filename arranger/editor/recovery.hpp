#pragma once

#include <QLockFile>

#include "arranger/editor/document.hpp"

namespace arranger::editor {

/// A copy of unsaved work, which outlasts a crash. Its lock tells other editors that it is in use.
class Recovery {
 public:
  Recovery();
  ~Recovery();

  /// Writes the copy, or removes it if nothing is unsaved. Throws std::system_error.
  void keep(const Document& document);
  /// Offers what crashed editors have left, by the file's name, until `wanted` takes one.
  void restore(Document& document, const std::function<bool(const QString& name)>& wanted);

 private:
  QString file_;
  QLockFile lock_;
};

}  // namespace arranger::editor
