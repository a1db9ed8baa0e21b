#pragma once

#include <QMainWindow>

#include "arranger/editor/canvas.hpp"
#include "arranger/editor/inspector.hpp"
#include "arranger/editor/palette.hpp"
#include "arranger/editor/recovery.hpp"

namespace arranger::editor {

/// The editor's main window. Its actions have their labels as object names.
class Window : public QMainWindow {
 public:
  explicit Window(const Catalogue& catalogue);
  ~Window() override;

  /// Throws if the file cannot be read. Nothing is run.
  void open(const std::filesystem::path& path);
  void offer_recovery();
  /// Starts a run, or lets a paused one go on. With `one_step`, only up to the next tick.
  void run(bool one_step = false);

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

  /// Runs something that the user asked for, and shows what it throws.
  void attempt(const std::function<void()>& act);
  void replace_by(Worksheet sheet, const std::filesystem::path& path = {});
  bool may_discard();
  bool save(bool under_new_name);
  bool is_trusted();
  void changed();
  void update_run();
  void keep_parameter(const oni::SetParam& change);
  void refresh();

  Palette palette_;
  Inspector inspector_{document};
  QLabel summary_;
  QDockWidget* properties_ = nullptr;
  Recovery recovery_;
  Runner runner_;
  /// The worksheet as the engine has it.
  Worksheet running_;
  std::set<std::string> accepted_risks_;
  std::vector<QAction*> run_actions_;
};

}  // namespace arranger::editor
