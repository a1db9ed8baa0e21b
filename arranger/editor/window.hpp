#pragma once

#include <QFileSystemWatcher>
#include <QMainWindow>

#include "arranger/editor/canvas.hpp"
#include "arranger/editor/inspector.hpp"
#include "arranger/editor/palette.hpp"
#include "arranger/editor/recovery.hpp"
#include "viewer/shelf/companions.hpp"
#include "viewer/shelf/overrides.hpp"

namespace arranger::editor {

/// The editor's main window. Its actions have their labels as object names.
class Window : public QMainWindow {
 public:
  explicit Window(const Catalogue& catalogue);
  ~Window() override;

  /// Throws if the file cannot be read. Nothing is run.
  void open(const std::filesystem::path& path);
  void offer_recovery();
  /// Starts a run, lets a paused one go on, or replaces one that is out of date. With `one_step`,
  /// only up to the next tick.
  void run(bool one_step = false);
  /// From now on, keeps the names and places of the controls on screen in that file.
  void list_controls_in(const std::filesystem::path& file);

  Document document;
  Canvas canvas{document};

 protected:
  void closeEvent(QCloseEvent* event) override;
  void showEvent(QShowEvent* event) override;

 private:
  // In menus.cpp.
  void make_menus();
  void make_edit_menu();
  void make_run_actions(QMenu& menu);
  QMenu* operator_menu(const QString& title, std::optional<QPointF> place, QWidget* parent);
  QAction* add_action(QMenu& menu, const QString& label, const QKeySequence& keys,
                      const std::function<void()>& act);
  void show_context_menu(QPoint on_screen, QPointF on_canvas);

  // In running.cpp.
  bool is_trusted();
  void pause();
  void stop();
  void update_run();
  void watch_grammars();
  void follow_grammars();
  /// Changes whenever the running node has to be started anew to derive from its grammars.
  std::string stamp_for(const Section& node) const;
  void hand_over(const Section& node);
  /// Null unless the node's generator is running, and has announced its parameters.
  RunStatus::Node* announcing(const std::string& node);
  void keep_parameter(const oni::SetParam& change);
  /// Finds out whether the run is paused, and gives a word for its state.
  void set_parameter(const oni::SetParam& change);
  /// Takes back each slider whose constant has been edited since it was moved.
  void yield_to_texts();
  QString describe_run();

  /// Runs something that the user asked for, and shows what it throws.
  void attempt(const std::function<void()>& act);
  void replace_by(Worksheet sheet, const std::filesystem::path& path = {});
  bool may_discard();
  bool save(bool under_new_name);
  void edit_grammar(const std::string& node);
  void changed();
  void show_selected_node();
  void refresh();

  Palette palette_;
  Inspector inspector_{document};
  QLabel summary_;
  QAction* outdated_notice_ = nullptr;
  QDockWidget* properties_ = nullptr;
  Recovery recovery_;
  Drafts drafts_;
  Probe probe_{document, &drafts_};
  Runner runner_;
  /// The worksheet as the engine has it.
  Worksheet running_;
  /// Whether that lacks a change which it cannot take.
  bool is_outdated_ = false;
  /// Whether the user has paused it, which a generator at rest does not show.
  bool was_paused_ = false;
  /// Set if another run is to follow the one that is stopping: whether it is of one step.
  std::optional<bool> next_run_;
  /// The nodes' grammars as the engine has read them.
  std::map<std::string, std::string> stamps_;
  std::map<std::string, viewer::Overrides> overrides_;
  QFileSystemWatcher watcher_;
  std::set<std::string> accepted_risks_;
  std::vector<QAction*> run_actions_;
  /// Brings their failures to this thread.
  QTimer companion_news_;
  viewer::Companions companions_{
      [this] { QMetaObject::invokeMethod(&companion_news_, "start", Qt::QueuedConnection); }};
};

}  // namespace arranger::editor
