#include "arranger/editor/window.hpp"

#include <QCloseEvent>
#include <QDockWidget>
#include <QFileDialog>
#include <QMessageBox>
#include <QStatusBar>

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/text.hpp"
#include "base/text.hpp"
#include "viewer/shelf/shipped.hpp"

namespace arranger::editor {

Window::Window(const Catalogue& catalogue)
    : document(catalogue),
      palette_(catalogue, [this](const std::string& offer) { canvas.add(offer); }) {
  setCentralWidget(&canvas);
  const auto dock = [this](const char* title, QWidget* content, Qt::DockWidgetArea area) {
    auto* holder = new QDockWidget(title, this);
    holder->setWidget(content);
    holder->setFeatures(QDockWidget::DockWidgetMovable);
    addDockWidget(area, holder);
    return holder;
  };
  QDockWidget* operators = dock("Palette", &palette_, Qt::LeftDockWidgetArea);
  properties_ = dock("Properties", &inspector_, Qt::RightDockWidgetArea);
  resize(1280, 720);
  resizeDocks({operators}, {1}, Qt::Horizontal);
  summary_.setObjectName("summary");
  statusBar()->addPermanentWidget(&summary_);
  make_menus();
  document.on_change = [this] { changed(); };
  connect(&document.history, &QUndoStack::indexChanged, this,
          [this] { attempt([this] { recovery_.keep(document); }); });
  connect(&document.history, &QUndoStack::cleanChanged, this, [this] {
    attempt([this] { recovery_.keep(document); });
    refresh();
  });
  canvas.on_selection = [this] { refresh(); };
  probe_.on_change = [this] {
    yield_to_texts();
    refresh();
  };
  runner_.on_change = [this] {
    if (next_run_ && !runner_.is_running()) run(*std::exchange(next_run_, std::nullopt));
    yield_to_texts();
    refresh();
  };
  canvas.on_open = inspector_.on_open = [this](const std::string& node) {
    attempt([&] { edit_grammar(node); });
  };
  connect(&watcher_, &QFileSystemWatcher::fileChanged, this, [this] { follow_grammars(); });
  connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] { follow_grammars(); });
  drafts_.on_typing = [this] { follow_grammars(); };
  companion_news_.setSingleShot(true);
  companion_news_.callOnTimeout([this] {
    for (const std::string& text : companions_.take_failures())
      canvas.on_refusal(text.substr(0, text.find('\n')));
  });
  canvas.on_refusal = [this](const std::string& why) { statusBar()->showMessage(qt(why), 10000); };
  canvas.on_menu = [this](QPoint on_screen, QPointF on_canvas) {
    show_context_menu(on_screen, on_canvas);
  };
  canvas.on_other_file = [this](const std::filesystem::path& path) {
    if (grammars::extension_of(path) != ".arr")
      return canvas.on_refusal("no generator reads " + path.filename().string());
    if (may_discard()) attempt([&] { open(path); });
  };
  inspector_.on_rename = [this](const std::string& old_name, const std::string& name) {
    const bool selected = canvas.selection().contains(old_name);
    document.edit("Rename", [&](Worksheet& sheet) { rename_node(sheet, old_name, name); });
    if (selected) canvas.select({name});
  };
  runner_.on_set_param = [this](const oni::SetParam& change) { keep_parameter(change); };
  inspector_.on_set_param = [this](const oni::SetParam& change) { set_parameter(change); };
  changed();
}

Window::~Window() {
  inspector_.abandon_typing();
  document.history.blockSignals(true);
  document.on_change = nullptr;
}

void Window::attempt(const std::function<void()>& act) {
  try {
    act();
  } catch (const std::exception& error) {
    QMessageBox::critical(this, "AnimaLab", "<tt>" + as_html(error.what()) + "</tt>");
  }
}

void Window::open(const std::filesystem::path& path) {
  replace_by(Worksheet::load(path), std::filesystem::absolute(path));
}

void Window::replace_by(Worksheet sheet, const std::filesystem::path& path) {
  runner_.abandon();
  next_run_.reset();
  running_ = {};
  probe_.forget_all();
  overrides_.clear();
  accepted_risks_.clear();
  document.reset(std::move(sheet), path);
  canvas.fit();
}

void Window::offer_recovery() {
  attempt([this] {
    recovery_.restore(document, [this](const QString& name) {
      const std::string subject = name.isEmpty() ? "a new worksheet" : name.toStdString();
      return QMessageBox::question(
                 this, "Unsaved work",
                 as_html("The editor ended with unsaved changes to " + subject + ". Restore them?"),
                 QMessageBox::Yes | QMessageBox::Discard, QMessageBox::Yes) != QMessageBox::Discard;
    });
  });
  canvas.fit();
}

bool Window::may_discard() {
  inspector_.finish_typing();
  if (!document.is_modified()) return true;
  const auto answer =
      QMessageBox::question(this, "Unsaved work", "Save the changes to this worksheet?",
                            QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save(false));
}

bool Window::save(bool under_new_name) {
  inspector_.finish_typing();
  std::filesystem::path path = document.path();
  if (under_new_name || path.empty()) {
    QFileDialog dialog(this, "Save as", qt(document.sheet().folder), "Worksheets (*.arr)");
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix("arr");
    if (dialog.exec() != QDialog::Accepted) return false;
    path = dialog.selectedFiles().front().toStdString();
  }
  attempt([&] { document.save(path); });
  return !document.is_modified();
}

void Window::closeEvent(QCloseEvent* event) { event->setAccepted(may_discard()); }

void Window::showEvent(QShowEvent* event) {
  if (!event->spontaneous()) canvas.fit();
}

void Window::edit_grammar(const std::string& node) {
  inspector_.finish_typing();
  const Section* section = document.sheet().node(node);
  if (section == nullptr) return canvas.on_refusal("Select a node first.");
  const std::filesystem::path folder = document.sheet().folder;
  std::vector<std::filesystem::path> files = grammars_of(*section, folder);
  if (files.empty()) return properties_->show();
  const std::string arguments = section->get("Arguments");
  std::string told = "The run follows " + files[0].filename().string() +
                     " as you type. The sliders of that window act only there.";
  if (viewer::is_shipped(files[0])) {
    files = copy_example(files, folder);
    std::vector<std::string> words;
    words.reserve(files.size());
    for (const std::filesystem::path& file : files)
      words.push_back(base::quote_word(std::filesystem::proximate(file, folder).string()));
    document.edit("Copy the example",
                  [&](Worksheet& sheet) { sheet.node(node)->set("File", base::join(words, " ")); });
    told = "The node now reads your copy, in " + files[0].parent_path().string() + ". " + told;
  }
  companions_.start(command_to_edit(files, arguments));
  drafts_.follow(files);
  follow_grammars();
  statusBar()->showMessage(qt(told), 10000);
}

void Window::changed() {
  palette_.show_folder(document.sheet().folder);
  watch_grammars();
  canvas.rebuild();
  // Not from inside the undo stack, since it may have to ask.
  QTimer::singleShot(0, this, [this] { update_run(); });
}

void Window::show_selected_node() {
  const auto selected_node = [this] {
    const std::set<std::string> names = canvas.selection();
    return names.size() == 1 && document.sheet().node(*names.begin()) != nullptr ? *names.begin()
                                                                                 : "";
  };
  if (selected_node() != inspector_.node()) inspector_.finish_typing();
  const std::string name = selected_node();
  Probe::Finding known;
  if (const RunStatus::Node* live = announcing(name)) {
    known = probe_.finding_for(name) = {live->params};
  } else if (!name.empty()) {
    known = probe_.look_at(*document.sheet().node(name));
  }
  inspector_.show_node(name, runner_.status, known);
}

void Window::refresh() {
  const QString state = describe_run();
  show_selected_node();
  canvas.show_status(runner_.status);
  outdated_notice_->setVisible(is_outdated_ && runner_.is_running() && !runner_.is_stopping());
  for (QAction* action : run_actions_) action->setEnabled(runner_.is_running());
  setWindowTitle((document.path().empty() ? "Untitled" : qt(document.path().filename())) +
                 "[*] - AnimaLab arranger");
  setWindowModified(document.is_modified());
  const Graph& graph = document.graph();
  const auto failures = std::ranges::count_if(
      runner_.status.nodes, [](const auto& entry) { return entry.second.is_problem(); });
  const std::string unsaved = base::join(drafts_.unsaved(), ", ");
  summary_.setTextFormat(Qt::PlainText);
  summary_.setText((unsaved.empty() ? "" : qt("Unsaved text: " + unsaved + "    ")) +
                   QString("Nodes: %1    Streams: %2    Problems: %3    %4    %5 ")
                       .arg(graph.nodes.size())
                       .arg(graph.edges.size())
                       .arg(graph.nodes.empty() ? 0 : graph.problems.size() + failures)
                       .arg(document.is_modified()    ? "Not saved"
                            : document.path().empty() ? "New"
                                                      : "Saved",
                            state));
}

}  // namespace arranger::editor
