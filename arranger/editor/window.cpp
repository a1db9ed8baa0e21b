#include "arranger/editor/window.hpp"

#include <QCloseEvent>
#include <QDockWidget>
#include <QFileDialog>
#include <QMessageBox>
#include <QStatusBar>

#include "arranger/editor/text.hpp"
#include "arranger/launch/job_spec.hpp"
#include "arranger/launch/trust.hpp"
#include "base/text.hpp"
#include "scene/stream/parameters.hpp"

namespace arranger::editor {

namespace {

/// What a section means for a run: not its place, colour or comments, nor the keys in `left_out`.
std::vector<std::string> run_settings(const Section& section,
                                      const std::vector<Key>& left_out = {}) {
  std::vector<std::string> lines{section.type};
  for (const Setting& setting : section.settings) {
    if (find_key(common_keys(), setting.key) == nullptr &&
        find_key(left_out, setting.key) == nullptr)
      lines.push_back(setting.key + '=' + setting.value);
  }
  return lines;
}

/// Whether a running node of that type can go from the one to the other.
bool can_change(const OperatorType& type, const Section& from, const Section& to) {
  if (type.role != Role::consumer) return from.is(to.type);
  std::vector<Key> live = type.keys;
  std::erase_if(live, [](const Key& key) { return !key.live; });
  return run_settings(from, live) == run_settings(to, live);
}

}  // namespace

Window::Window(const Catalogue& catalogue)
    : document(catalogue),
      palette_(catalogue, [this](const std::string& type) { canvas.add(type); }) {
  setCentralWidget(&canvas);
  const auto dock = [this](const char* title, QWidget* content, Qt::DockWidgetArea area) {
    auto* holder = new QDockWidget(title, this);
    holder->setWidget(content);
    holder->setFeatures(QDockWidget::DockWidgetMovable);
    addDockWidget(area, holder);
    return holder;
  };
  QDockWidget* operators = dock("Operators", &palette_, Qt::LeftDockWidgetArea);
  properties_ = dock("Properties", &inspector_, Qt::RightDockWidgetArea);
  resize(1280, 720);
  resizeDocks({operators}, {1}, Qt::Horizontal);
  statusBar()->addPermanentWidget(&summary_);
  make_menus();
  document.on_change = [this] { changed(); };
  connect(&document.history, &QUndoStack::indexChanged, this,
          [this] { attempt([this] { recovery_.keep(document); }); });
  connect(&document.history, &QUndoStack::cleanChanged, this, [this] {
    attempt([this] { recovery_.keep(document); });
    refresh();
  });
  canvas.on_selection = runner_.on_change = [this] { refresh(); };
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
  inspector_.on_set_param = [this](const oni::SetParam& change) {
    runner_.post([change](Engine& engine) { engine.control(change); });
    keep_parameter(change);
  };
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
  runner_.post([](Engine& engine) { engine.stop(); });
  running_ = {};
  runner_.status = {};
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

bool Window::is_trusted() {
  std::vector<std::string> risks = risks_of(document.sheet(), document.graph());
  std::erase_if(risks, [this](const std::string& risk) { return accepted_risks_.contains(risk); });
  if (risks.empty()) return true;
  const auto answer = QMessageBox::warning(
      this, "Trust this worksheet?",
      as_html("Run it only if you trust where it came from:\n\n" + base::join(risks, "\n")),
      QMessageBox::Yes | QMessageBox::No, QMessageBox::No);
  if (answer == QMessageBox::Yes) accepted_risks_.insert(risks.begin(), risks.end());
  return answer == QMessageBox::Yes;
}

void Window::run(bool one_step) {
  inspector_.finish_typing();
  if (!runner_.is_running()) {
    const auto& problems = document.graph().problems;
    if (const auto error = std::ranges::find_if(problems, &Problem::is_error);
        error != problems.end()) {
      canvas.select({error->node});
      return canvas.on_refusal("Cannot run: " + error->message);
    }
    if (!is_trusted()) return;
    running_ = document.sheet();
    runner_.start(running_, document.catalogue, one_step);
  }
  runner_.post(
      [one_step](Engine& engine) { one_step ? engine.step() : engine.control(oni::Start{}); });
  refresh();
}

void Window::changed() {
  canvas.rebuild();
  // Not from inside the undo stack, since it may have to ask.
  if (runner_.is_running()) QTimer::singleShot(0, this, [this] { update_run(); });
}

/// Hands changed nodes to the engine. Anything else needs a new run.
void Window::update_run() {
  if (running_.sections.empty() || document.graph().has_errors()) return;
  Worksheet sheet = document.sheet();
  move_to_folder(sheet, running_.folder, document.catalogue);
  bool outdated = sheet.sections.size() != running_.sections.size();
  for (const Section& section : sheet.sections) {
    const auto old = std::ranges::find(running_.sections, section.name, &Section::name);
    if (old != running_.sections.end() && run_settings(*old) == run_settings(section)) continue;
    const OperatorType* type = document.catalogue.find(section.type);
    if (old == running_.sections.end() || type == nullptr || !can_change(*type, *old, section)) {
      outdated = true;
    } else if (is_trusted()) {
      *old = section;
      runner_.post([section](Engine& engine) { engine.reconfigure(section); });
    }
  }
  if (outdated)
    statusBar()->showMessage("Stop and run again to use the changed streams and consumers.", 10000);
}

/// The generator has the new value already, so the engine's copy of its node follows in silence.
void Window::keep_parameter(const oni::SetParam& change) {
  Section* node = running_.node(change.owner);
  RunStatus::Node& status = runner_.status.nodes[change.owner];
  const Section* written = document.sheet().node(change.owner);
  if (written == nullptr || !status.params) return;
  // A quote that is left open is reported on the node.
  if (!find_key(job_keys(), "Arguments")->fault_in(written->get("Arguments")).empty()) return;
  const std::string arguments =
      scene::with_change(written->get("Arguments"), *status.params, change);
  if (node != nullptr)
    node->set("Arguments", scene::with_change(node->get("Arguments"), *status.params, change));
  for (oni::Parameter& one : status.params->parameters) {
    if (one.key != change.key || one.kind == "action" || one.value == change.value) continue;
    one.value = change.value;
    status.params_pending = true;
  }
  document.edit(
      "Change " + qt(change.key),
      [&](Worksheet& sheet) {
        if (Section* section = sheet.node(change.owner)) section->set("Arguments", arguments);
      },
      change.owner + '/' + change.key);
}

void Window::refresh() {
  const auto selected_node = [this] {
    const std::set<std::string> names = canvas.selection();
    return names.size() == 1 && document.sheet().node(*names.begin()) != nullptr ? *names.begin()
                                                                                 : "";
  };
  if (selected_node() != inspector_.node()) inspector_.finish_typing();
  canvas.show_status(runner_.status);
  inspector_.show_node(selected_node(), runner_.status);
  for (QAction* action : run_actions_) action->setEnabled(runner_.is_running());
  setWindowTitle((document.path().empty() ? "Untitled" : qt(document.path().filename())) +
                 "[*] - AnimaLab arranger");
  setWindowModified(document.is_modified());
  const Graph& graph = document.graph();
  summary_.setText(QString("Nodes: %1    Streams: %2    Problems: %3    %4    %5 ")
                       .arg(graph.nodes.size())
                       .arg(graph.edges.size())
                       .arg(graph.nodes.empty() ? 0 : graph.problems.size())
                       .arg(document.is_modified()    ? "Not saved"
                            : document.path().empty() ? "New"
                                                      : "Saved",
                            runner_.is_running() ? "Running" : "Stopped"));
}

}  // namespace arranger::editor
