#include "arranger/editor/palette.hpp"

#include <QVBoxLayout>

#include "arranger/editor/items.hpp"
#include "arranger/editor/text.hpp"

namespace arranger::editor {

Palette::Palette(const Catalogue& catalogue, const std::function<void(const std::string&)>& add) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(4, 4, 4, 4);
  layout->addWidget(&search_);
  layout->addWidget(&list_);
  search_.setObjectName("search");
  search_.setPlaceholderText("Search (Ctrl+F)");
  search_.setClearButtonEnabled(true);
  list_.setDragEnabled(true);
  list_.setSpacing(2);
  for (const OperatorType& type : catalogue.types()) {
    QPixmap swatch(12, 12);
    swatch.fill(colour_of(type.role));
    (new QListWidgetItem(swatch, qt(type.name), &list_))->setToolTip(qt(type.summary));
  }
  list_.setMinimumWidth(list_.sizeHintForColumn(0) + 12);
  connect(&search_, &QLineEdit::textChanged, this, [this] { filter(); });
  connect(&list_, &QListWidget::itemDoubleClicked, this,
          [add](const QListWidgetItem* item) { add(item->text().toStdString()); });
  connect(&search_, &QLineEdit::returnPressed, this, [this, add] {
    if (list_.currentItem() != nullptr) add(list_.currentItem()->text().toStdString());
    search_.clear();
  });
}

void Palette::focus_search() {
  search_.setFocus();
  search_.selectAll();
}

/// A match in the name goes before one in the summary.
void Palette::filter() {
  QListWidgetItem* by_name = nullptr;
  QListWidgetItem* by_summary = nullptr;
  for (int row = list_.count(); row-- > 0;) {
    QListWidgetItem* item = list_.item(row);
    if (item->text().contains(search_.text(), Qt::CaseInsensitive)) by_name = item;
    if (item->toolTip().contains(search_.text(), Qt::CaseInsensitive)) by_summary = item;
    item->setHidden(item != by_name && item != by_summary);
  }
  list_.setCurrentItem(search_.text().isEmpty() ? nullptr
                       : by_name != nullptr     ? by_name
                                                : by_summary);
}

}  // namespace arranger::editor
