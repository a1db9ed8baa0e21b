#pragma once

#include <QLineEdit>
#include <QListWidget>

#include "arranger/worksheet/catalogue.hpp"

namespace arranger::editor {

/// The operators, to search and to drag onto the canvas.
class Palette : public QWidget {
 public:
  /// `add` is called on a double click, and on Enter for the first match.
  Palette(const Catalogue& catalogue, const std::function<void(const std::string& type)>& add);

  void focus_search();

 private:
  void filter();

  QLineEdit search_;
  QListWidget list_;
};

}  // namespace arranger::editor
