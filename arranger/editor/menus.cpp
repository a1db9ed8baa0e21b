// The window's menus and tool bar.
#include <QApplication>
#include <QClipboard>
#include <QDockWidget>
#include <QFileDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QStyle>
#include <QToolBar>

#include "arranger/editor/text.hpp"
#include "arranger/editor/window.hpp"

namespace arranger::editor {

namespace {

constexpr std::string_view demo =
#include "ring.arr.inc"
    ;

constexpr const char* mouse_help =
    "Drag from an outlet, or with the right button from a node, to make a stream.\n"
    "Drag on the background to select, and with the middle or right button to pan.\n"
    "The wheel zooms. A right click opens a menu.\n"
    "Drop a grammar file to make its generator. A double click on the node opens its text.\n"
    "Drop an operator on a stream, and it goes into it.";

}  // namespace

QAction* Window::add_action(QMenu& menu, const QString& label, const QKeySequence& keys,
                            const std::function<void()>& act) {
  QAction* action = menu.addAction(label, keys, this, [this, act] { attempt(act); });
  action->setObjectName(label);
  return action;
}

QMenu* Window::operator_menu(const QString& title, std::optional<QPointF> place, QWidget* parent) {
  auto* menu = new QMenu(title, parent);
  for (const OperatorType& type : document.catalogue.types()) {
    add_action(*menu, qt(type.name), {}, [this, &type, place] {
      canvas.add(type.name, place);
    })->setStatusTip(qt(type.summary));
  }
  return menu;
}

void Window::make_menus() {
  QMenu& file = *menuBar()->addMenu("&File");
  add_action(file, "New", QKeySequence::New, [this] {
    if (may_discard()) replace_by({});
  });
  add_action(file, "Load built-in demo", {}, [this] {
    if (may_discard()) replace_by(Worksheet::parse({"the built-in demo", demo}));
  });
  add_action(file, "Open...", QKeySequence::Open, [this] {
    const QString path =
        may_discard() ? QFileDialog::getOpenFileName(this, "Open", qt(document.sheet().folder),
                                                     "Worksheets (*.arr);;All files (*)")
                      : "";
    if (!path.isEmpty()) open(path.toStdString());
  });
  add_action(file, "Save", QKeySequence::Save, [this] { save(false); });
  add_action(file, "Save as...", Qt::CTRL | Qt::SHIFT | Qt::Key_S, [this] { save(true); });
  file.addSeparator();
  make_run_actions(file);
  file.addSeparator();
  add_action(file, "Quit", Qt::CTRL | Qt::Key_Q, [this] { close(); });
  make_edit_menu();
  menuBar()->addMenu(operator_menu("&Operator", std::nullopt, this));
  QMenu& graph = *menuBar()->addMenu("&Graph");
  add_action(graph, "Arrange graph", Qt::CTRL | Qt::Key_L, [this] {
    document.edit("Arrange", [this](Worksheet& sheet) { arrange(sheet, document.catalogue); });
    canvas.fit();
  });
  add_action(graph, "Fit to window", Qt::CTRL | Qt::Key_0, [this] { canvas.fit(); });
  add_action(graph, "Zoom in", QKeySequence::ZoomIn, [this] { canvas.zoom(1.25); });
  add_action(graph, "Zoom out", QKeySequence::ZoomOut, [this] { canvas.zoom(0.8); });
  add_action(graph, "Show or hide properties", Qt::CTRL | Qt::Key_I,
             [this] { properties_->setVisible(!properties_->isVisible()); });
  add_action(*menuBar()->addMenu("&Help"), "Mouse", QKeySequence::HelpContents,
             [this] { QMessageBox::information(this, "Mouse", mouse_help); });
}

void Window::make_run_actions(QMenu& menu) {
  QToolBar& bar = *addToolBar("Run");
  bar.setMovable(false);
  bar.setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  static const QHash<QString, QString> tips = {
      {"Run", "Start the worksheet, or let it go on"},
      {"Step", "Let each generator go on to its next tick"},
      {"Pause", "Hold the generators"},
      {"Stop", "End the run, and write its files"},
      {"Slower", "Fewer ticks a second"},
      {"Faster", "More ticks a second"}};
  const auto add = [&](const char* label, const QKeySequence& keys, QStyle::StandardPixmap icon,
                       const std::function<void()>& act) {
    QAction* action = add_action(menu, label, keys, act);
    action->setIcon(style()->standardIcon(icon));
    action->setToolTip(tips.value(label) + " (" + keys.toString() + ")");
    bar.addAction(action);
    return action;
  };
  const auto control = [this](const oni::Command& command) {
    return
        [this, command] { runner_.post([command](Engine& engine) { engine.control(command); }); };
  };
  add("Run", Qt::Key_F5, QStyle::SP_MediaPlay, [this] { run(); });
  add("Step", Qt::Key_F7, QStyle::SP_MediaSkipForward, [this] { run(true); });
  run_actions_ = {
      add("Pause", Qt::Key_F6, QStyle::SP_MediaPause, [this] { pause(); }),
      add("Stop", Qt::Key_F8, QStyle::SP_MediaStop, [this] { stop(); }),
      add("Slower", Qt::CTRL | Qt::Key_Comma, QStyle::SP_MediaSeekBackward, control(oni::Slower{})),
      add("Faster", Qt::CTRL | Qt::Key_Period, QStyle::SP_MediaSeekForward,
          control(oni::Faster{}))};
  auto* notice = new QLabel("Press Run to use the changed streams and outputs.");
  notice->setStyleSheet("color: #6b4300; background: #fff1cf; padding: 0 8px; border-radius: 4px");
  outdated_notice_ = bar.addWidget(notice);
  outdated_notice_->setObjectName("outdated");
}

void Window::make_edit_menu() {
  QMenu& edit = *menuBar()->addMenu("&Edit");
  QAction* undo = document.history.createUndoAction(this);
  QAction* redo = document.history.createRedoAction(this);
  undo->setShortcuts(QKeySequence::Undo);
  redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
  edit.addActions({undo, redo});
  edit.addSeparator();
  const auto copy = [this] {
    QApplication::clipboard()->setText(qt(excerpt(document.sheet(), canvas.selection()).text()));
  };
  const auto remove = [this] {
    document.edit("Delete",
                  [this](Worksheet& sheet) { remove_sections(sheet, canvas.selection()); });
  };
  add_action(edit, "Cut", QKeySequence::Cut, [=] {
    copy();
    remove();
  });
  add_action(edit, "Copy", QKeySequence::Copy, copy);
  add_action(edit, "Paste", QKeySequence::Paste, [this] {
    const Worksheet copied =
        Worksheet::parse({"the clipboard", QApplication::clipboard()->text().toStdString(),
                          grammars::Source::Typography::keep});
    std::set<std::string> names;
    document.edit("Paste", [&](Worksheet& sheet) { names = paste(sheet, copied); });
    canvas.select(names);
  });
  add_action(edit, "Delete", QKeySequence::Delete, remove);
  add_action(edit, "Select all", QKeySequence::SelectAll, [this] {
    std::set<std::string> names;
    for (const Graph::Node& node : document.graph().nodes) names.insert(node.section->name);
    canvas.select(names);
  });
  add_action(edit, "Edit grammar", Qt::CTRL | Qt::Key_E,
             [this] { edit_grammar(std::string(inspector_.node())); });
  add_action(edit, "Search the palette", QKeySequence::Find, [this] { palette_.focus_search(); });
}

void Window::show_context_menu(QPoint on_screen, QPointF on_canvas) {
  auto* menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  menu->addMenu(operator_menu("Create operator", on_canvas, menu));
  for (const char* name :
       {"Edit grammar", "Copy", "Paste", "Delete", "Show or hide properties", "Arrange graph"})
    menu->addAction(findChild<QAction*>(name));
  add_action(*menu, "Refresh screen", {}, [this] { canvas.rebuild(); });
  menu->popup(on_screen);
}

}  // namespace arranger::editor
