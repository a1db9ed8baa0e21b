#include "arranger/editor/palette.hpp"

#include <QMimeData>
#include <QVBoxLayout>

#include "arranger/editor/items.hpp"
#include "arranger/editor/text.hpp"
#include "scene/formats/input.hpp"
#include "viewer/shelf/languages.hpp"
#include "viewer/shelf/shipped.hpp"

namespace arranger::editor {

namespace {

/// What an item holds beside its name.
constexpr int offer_role = Qt::UserRole;
constexpr int summary_role = Qt::UserRole + 1;
constexpr int no_match = 100;

QTreeWidgetItem* make_offer(const std::string& name, const std::string& offer,
                            const std::string& summary, std::optional<Role> role) {
  auto* item = new QTreeWidgetItem({qt(name)});
  item->setData(0, offer_role, qt(offer));
  item->setData(0, summary_role, qt(summary));
  item->setToolTip(0, as_html(summary));
  if (role) {
    QPixmap swatch(12, 12);
    swatch.fill(colour_of(*role));
    item->setIcon(0, swatch);
  }
  return item;
}

/// Lower is better: a name goes before a summary, and an example after all else.
int rank_of(const QTreeWidgetItem& item, const QString& wanted) {
  if (item.data(0, offer_role).isNull()) return no_match;
  const int is_example = item.parent() != nullptr ? 1 : 0;
  if (item.text(0).startsWith(wanted, Qt::CaseInsensitive)) return 2 * is_example;
  if (item.text(0).contains(wanted, Qt::CaseInsensitive)) return 1 + 2 * is_example;
  const bool is_told = item.data(0, summary_role).toString().contains(wanted, Qt::CaseInsensitive);
  return is_told ? 4 + is_example : no_match;
}

}  // namespace

QMimeData* Palette::List::mimeData(const QList<QTreeWidgetItem*>& items) const {
  auto* dragged = new QMimeData;
  dragged->setData(offer_mime_type, items.front()->data(0, offer_role).toString().toUtf8());
  return dragged;
}

Palette::Palette(const Catalogue& catalogue, const std::function<void(const std::string&)>& add) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(4, 4, 4, 4);
  layout->addWidget(&search_);
  layout->addWidget(&list_);
  search_.setObjectName("search");
  search_.setPlaceholderText("Search (Ctrl+F)");
  search_.setClearButtonEnabled(true);
  list_.setHeaderHidden(true);
  list_.setDragEnabled(true);
  list_.setExpandsOnDoubleClick(false);
  list_.setIndentation(14);
  list_.setStyleSheet("QTreeView::item { padding: 1px }");
  own_heading_ = add_heading("In this folder");
  add_languages();
  add_operators(catalogue);
  list_.setMinimumWidth(fontMetrics().horizontalAdvance("NonterminalSubstitutor") + 64);
  const auto take = [add](const QTreeWidgetItem* item) {
    if (item != nullptr && !item->data(0, offer_role).isNull())
      add(item->data(0, offer_role).toString().toStdString());
  };
  connect(&search_, &QLineEdit::textChanged, this, [this] { filter(); });
  connect(&list_, &QTreeWidget::itemDoubleClicked, this, take);
  connect(&search_, &QLineEdit::returnPressed, this, [this, take] {
    take(list_.currentItem());
    search_.clear();
  });
  connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] { list_folder(); });
  filter();
}

QTreeWidgetItem* Palette::add_heading(const QString& title) {
  auto* heading = new QTreeWidgetItem(&list_, {title});
  QFont bold = font();
  bold.setBold(true);
  heading->setFont(0, bold);
  heading->setFlags(Qt::ItemIsEnabled);
  heading->setTextAlignment(0, Qt::AlignLeft | Qt::AlignBottom);
  heading->setSizeHint(0, {1, fontMetrics().height() * 8 / 5});
  return heading;
}

void Palette::add_languages() {
  add_heading("Grammars");
  std::map<std::string, QTreeWidgetItem*> items;
  for (const viewer::Language& language : viewer::languages()) {
    list_.addTopLevelItem(
        items[language.name] = make_offer(
            language.name, language.extension,
            "Begins a small grammar beside the worksheet. A double click on its node edits it.",
            Role::generator));
  }
  for (const viewer::Example& example : viewer::shipped_examples()) {
    const std::string language = viewer::language_name(example.path);
    if (language.empty()) continue;
    QTreeWidgetItem*& parent = items[language];
    // A language without a starter begins with its first example.
    if (parent == nullptr)
      list_.addTopLevelItem(
          parent = make_offer(language, example.path, example.summary, Role::generator));
    parent->addChild(make_offer(example.path.filename(), example.path, example.summary, {}));
  }
}

void Palette::add_operators(const Catalogue& catalogue) {
  const auto group_of = [](Role role) -> QString {
    if (role == Role::generator || role == Role::generator_class) return "Other sources";
    return role == Role::consumer ? "Outputs" : "Changes";
  };
  for (const Role first : {Role::consumer, Role::modifier, Role::generator}) {
    add_heading(group_of(first));
    for (const OperatorType& type : catalogue.types()) {
      if (group_of(type.role) == group_of(first))
        list_.addTopLevelItem(make_offer(type.name, type.name, type.summary, type.role));
    }
  }
}

void Palette::show_folder(const std::filesystem::path& folder) {
  if (std::exchange(folder_, folder) == folder) return;
  if (!watcher_.directories().isEmpty()) watcher_.removePaths(watcher_.directories());
  watcher_.addPath(qt(folder));
  list_folder();
}

void Palette::list_folder() {
  std::vector<std::filesystem::path> files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    if (!scene::generator_for(entry.path()).empty())
      files.push_back(std::filesystem::absolute(entry.path(), ignored));
  }
  std::ranges::sort(files);
  if (files == own_files_) return;
  for (std::size_t i = 0; i < own_files_.size(); ++i) delete list_.takeTopLevelItem(1);
  own_files_ = files;
  int row = 0;
  for (const std::filesystem::path& file : files) {
    list_.insertTopLevelItem(
        ++row, make_offer(file.filename(), file, viewer::language_name(file), Role::generator));
  }
  filter();
}

void Palette::focus_search() {
  search_.setFocus();
  search_.selectAll();
}

void Palette::filter() {
  const QString wanted = search_.text();
  std::pair<int, QTreeWidgetItem*> best{no_match, nullptr};
  const auto matches = [&](QTreeWidgetItem* item) {
    const int rank = rank_of(*item, wanted);
    if (rank < best.first && !wanted.isEmpty()) best = {rank, item};
    return wanted.isEmpty() || rank != no_match;
  };
  for (int row = 0; row < list_.topLevelItemCount(); ++row) {
    QTreeWidgetItem* item = list_.topLevelItem(row);
    const bool is_found = matches(item);
    bool has_examples = false;
    for (int i = 0; i < item->childCount(); ++i) {
      const bool is_shown = matches(item->child(i)) || is_found;
      item->child(i)->setHidden(!is_shown);
      has_examples = has_examples || is_shown;
    }
    item->setHidden(!is_found && !has_examples);
    item->setExpanded(has_examples && !wanted.isEmpty());
  }
  if (own_files_.empty()) own_heading_->setHidden(true);
  list_.setCurrentItem(best.second);
}

}  // namespace arranger::editor
