#pragma once

#include <QFileSystemWatcher>
#include <QLineEdit>
#include <QTreeWidget>

#include "arranger/worksheet/catalogue.hpp"

namespace arranger::editor {

/// The type of what is dragged from the palette. Its data is an offer, as Canvas::add() takes it.
inline constexpr const char* offer_mime_type = "application/x-animalab-offer";

/// The grammars and the operators, to search and to drag onto the canvas.
class Palette : public QWidget {
 public:
  /// `add` is called on a double click, and on Enter for the best match.
  Palette(const Catalogue& catalogue, const std::function<void(const std::string& offer)>& add);

  void focus_search();
  /// Offers the grammars in that folder too.
  void show_folder(const std::filesystem::path& folder);

 private:
  class List : public QTreeWidget {
    QStringList mimeTypes() const override { return {offer_mime_type}; }
    QMimeData* mimeData(const QList<QTreeWidgetItem*>& items) const override;
  };

  QTreeWidgetItem* add_heading(const QString& title);
  void add_languages();
  void add_operators(const Catalogue& catalogue);
  void list_folder();
  void filter();

  QLineEdit search_;
  List list_;
  QTreeWidgetItem* own_heading_ = nullptr;
  std::filesystem::path folder_;
  std::vector<std::filesystem::path> own_files_;
  QFileSystemWatcher watcher_;
};

}  // namespace arranger::editor
