#pragma once

#include <QAbstractButton>
#include <QAction>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QMenu>
#include <QMessageBox>
#include <QMimeData>
#include <QScrollBar>
#include <QSlider>
#include <QStatusBar>
#include <QTemporaryDir>
#include <QTest>
#include <QToolButton>
#include <fstream>

#include "arranger/editor/grammar_files.hpp"
#include "arranger/editor/text.hpp"
#include "arranger/editor/window.hpp"
#include "arranger/operators/operators.hpp"
#include "oni/child.hpp"

namespace arranger::editor {

/// A window in a folder of its own, and a user's ways of acting on it.
class Fixture : public QObject {
 protected:
  QPoint on_screen(QPointF place) const { return window_->canvas.mapFromScene(place); }
  QPoint middle(const std::string& node) const {
    return on_screen(window_->canvas.item_of(node)->inlet() + QPointF(80, 0));
  }
  void click(const std::string& node) {
    QTest::mouseClick(window_->canvas.viewport(), Qt::LeftButton, {}, middle(node));
  }
  void trigger(const char* action) { window_->findChild<QAction*>(action)->trigger(); }
  std::string value(const char* node, const char* key) const {
    return window_->document.sheet().node(node)->get(key);
  }
  QString summary() const { return window_->statusBar()->findChild<QLabel*>()->text(); }

  void drag(QPoint from, QPoint to, Qt::MouseButton button = Qt::LeftButton) {
    QWidget* view = window_->canvas.viewport();
    QTest::mousePress(view, button, {}, from);
    QMouseEvent move(QEvent::MouseMove, to, view->mapToGlobal(to), Qt::NoButton, button, {});
    QApplication::sendEvent(view, &move);
    QTest::mouseRelease(view, button, {}, to);
  }

  void type(const char* field, const QString& text) {
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    auto* widget = window_->findChild<QWidget*>(field);
    QTest::keyClick(widget, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(widget, text);
    QTest::keyClick(widget, Qt::Key_Return);
  }

  template <class Widget>
  Widget* control(const char* name) const {
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    return window_->findChild<Widget*>(name);
  }
  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
    QTest::keyClick(window_->windowHandle(), key, modifiers);
  }
  /// To whatever has the focus.
  void press(const QString& text) {
    for (const QChar c : text) QTest::keyClick(window_->windowHandle(), c.toLatin1());
  }
  void begin_typing(const char* field, const QString& text) {
    control<QWidget>(field)->setFocus();
    press(Qt::Key_A, Qt::ControlModifier);
    press(text);
  }
  void turn_wheel(QWidget* over) {
    const QPoint middle = over->rect().center();
    QWheelEvent event(middle, over->mapToGlobal(middle), {}, {0, -120}, Qt::NoButton, {},
                      Qt::NoScrollPhase, false);
    QSpontaneKeyEvent::setSpontaneous(&event);
    qApp->notify(over, &event);
  }
  /// As the window does whenever the run has news.
  void redraw() {
    for (int i = 0; i < 2; ++i) {
      window_->canvas.select(window_->canvas.selection());
      QCoreApplication::processEvents();
    }
  }
  void open(const QByteArray& sheet) { window_->open(write("other.arr", sheet).toStdString()); }
  /// Each as "source>destination", in the order of the file.
  QString streams() const {
    QStringList all;
    for (const Section& one : window_->document.sheet().sections) {
      if (one.is("Stream")) all << qt(one.get("Source") + '>' + one.get("Destination"));
    }
    return all.join(' ');
  }
  bool asks_for_a_new_run() const {
    QCoreApplication::processEvents();
    return control<QAction>("outdated")->isVisible();
  }
  /// A line of 2^depth rods, beside a stream that never rests.
  void open_streaming_sheet() {
    write("line.lsys", "axiom: F\ndepth: 1\nF -> FF\n");
    window_->open(write("busy.arr",
                        "NetworkGenerator G { File = line.lsys; }; MoebiusGenerator M {};"
                        "StreamCombiner C {}; ObjectFile F { File = f.oni; };"
                        "Stream a { Source = G; Destination = C; };"
                        "Stream b { Source = M; Destination = C; };"
                        "Stream c { Source = C; Destination = F; };")
                      .toStdString());
  }
  bool has_taken_changes() const { return !control<QLabel>("pending")->isVisible(); }

  /// Answers the next message box.
  void answer(QMessageBox::StandardButton button) {
    QTimer::singleShot(0, this, [this, button] {
      auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
      if (box == nullptr) return answer(button);
      asked_ = box->text();
      box->button(button)->click();
    });
  }

  QString write(const char* name, const QByteArray& text) {
    QFile file(folder_->filePath(name));
    file.open(QFile::WriteOnly);
    file.write(text);
    return file.fileName();
  }

  QByteArray read(const char* name) {
    return QByteArray::fromStdString(grammars::read_bytes(folder_->filePath(name).toStdString()));
  }

  void drop(const QString& path) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(path)});
    drop(data, {60, 300});
  }

  void drop(const QMimeData& data, QPoint place) {
    QDragEnterEvent enter(place, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent event(place, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(window_->canvas.viewport(), &enter);
    QApplication::sendEvent(window_->canvas.viewport(), &event);
  }

  /// Waits for the viewer's next line that starts so. Empty if none comes.
  QString viewer_line(const char* start) {
    awaited_ = start;
    heard_.clear();
    const oni::Pending patience = loop_.after(oni::Seconds(60), [this] { loop_.stop(); });
    loop_.run();
    return heard_;
  }

  /// A real one, which ends after so many streams. Returns its port.
  QString start_viewer(int streams) {
    const auto on_line = [this](const std::string& line) {
      if (!line.starts_with(awaited_)) return;
      heard_ = QString::fromStdString(line);
      loop_.stop();
    };
    viewer_.emplace(loop_, oni::Child::Options{
                               .command = {oni::find_program("anima-viewer"), "--headless", "-p",
                                           "0", "--streams", std::to_string(streams), "--stats"},
                               .text_output = true,
                               .on_line = on_line});
    return viewer_line("listening on").section(':', -1);
  }

  void add_viewer() {
    type("search", "viewer");
    type("Port", start_viewer(1));
  }

  bool shows(const std::string& node, const char* state) const {
    return window_->canvas.item_of(node)->toolTip().contains(state);
  }

  QJsonObject stop_and_ask_the_viewer() {
    trigger("Stop");
    return QTest::qWaitFor([this] { return summary().contains("Stopped"); }, 60000)
               ? QJsonDocument::fromJson(viewer_line("{").toUtf8()).object()
               : QJsonObject();
  }

  Catalogue catalogue_ = load_operators([](const std::string&) {});
  std::optional<QTemporaryDir> folder_;
  std::unique_ptr<Window> window_;
  oni::Loop loop_;
  /// No QProcess, whose way of starting programs breaks the thread sanitizer.
  std::optional<oni::Child> viewer_;
  std::string awaited_;
  QString heard_;
  QString asked_;
  static inline std::atomic<int> ticks_ = 0;
};

}  // namespace arranger::editor
