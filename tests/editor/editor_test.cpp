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
#include <fstream>

#include "arranger/editor/text.hpp"
#include "arranger/editor/window.hpp"
#include "arranger/operators/operators.hpp"
#include "oni/child.hpp"

using namespace arranger;
using namespace arranger::editor;

class EditorTest : public QObject {
  Q_OBJECT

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
  /// Lets the window show the state of the run some more times.
  void await_redraws() {
    for (int i = 0; i < 2; ++i) {
      window_->canvas.select(window_->canvas.selection());
      QTest::qWait(300);
    }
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
    QDragEnterEvent enter({60, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent event({60, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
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

  /// Starts a real viewer, and gives its port to a new node.
  void add_viewer() {
    const auto on_line = [this](const std::string& line) {
      if (!line.starts_with(awaited_)) return;
      heard_ = QString::fromStdString(line);
      loop_.stop();
    };
    viewer_.emplace(loop_,
                    oni::Child::Options{.command = {oni::find_program("anima-viewer"), "--headless",
                                                    "-p", "0", "--streams", "1", "--stats"},
                                        .text_output = true,
                                        .on_line = on_line});
    type("search", "viewer");
    type("Port", viewer_line("listening on").section(':', -1));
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

 private Q_SLOTS:
  void init() {
    folder_.emplace();
    qputenv("XDG_DATA_HOME", folder_->path().toUtf8());
    window_ = std::make_unique<Window>(catalogue_);
    window_->open(
        write("sheet.arr", "Gadget Kept { Odd = 1; xPos = 0; yPos = 60; };").toStdString());
    window_->show();
    QVERIFY(QTest::qWaitForWindowActive(window_.get()));
  }

  void cleanup() {
    window_.reset();
    viewer_.reset();
  }

  void builds_edits_undoes_saves_and_runs() {
    type("search", "sphere");
    type("search", "shifts");
    add_viewer();
    drag(on_screen(window_->canvas.item_of("SphereGenerator1")->outlet()), middle("Translator1"));
    drag(middle("Translator1"), middle("ObjectViewer1"), Qt::RightButton);
    QCOMPARE(window_->document.graph().edges.size(), 2U);
    click("Translator1");
    type("xVector", "5");
    type("yVector", "9");
    QTest::keyClick(&window_->canvas, Qt::Key_Z, Qt::ControlModifier);
    QCOMPARE(value("Translator1", "yVector"), "");
    const double before = std::stod(value("Translator1", "yPos"));
    drag(middle("Translator1"), middle("Translator1") + QPoint(0, 100));
    QCOMPARE(std::stod(value("Translator1", "yPos")), before + 50);
    trigger("Save");
    const Worksheet saved = Worksheet::load(folder_->filePath("sheet.arr").toStdString());
    QCOMPARE(saved.node("Translator1")->get("xVector"), "5");
    QCOMPARE(saved.node("Kept")->get("Odd"), "1");
    QCOMPARE(saved.sections.back().name, ".SphereGenerator1.Translator1");

    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(shows("ObjectViewer1", "at rest"), 60000);
    type("zVector", "-7");
    QTest::qWait(10);
    const QJsonObject seen = stop_and_ask_the_viewer();
    QCOMPARE(seen["parts"].toInt(), 1);
    QCOMPARE(seen["bounds"][0].toArray(), QJsonArray({4, -1, -8}));
  }

  void runs_a_dropped_grammar_and_keeps_its_parameters() {
    drop(write("two words.lsys", "axiom: F\ndepth: 1\nF -> FF\n"));
    QCOMPARE(value("two_words", "File"), "'two words.lsys'");
    add_viewer();
    drag(middle("two_words"), middle("ObjectViewer1"), Qt::RightButton);
    trigger("Run");
    click("two_words");
    QTRY_VERIFY_WITH_TIMEOUT(window_->findChild<QSlider*>("depth slider") != nullptr, 60000);
    auto* slider = window_->findChild<QSlider*>("depth slider");
    QTest::keyClick(slider, Qt::Key_End);
    QCOMPARE(value("two_words", "Arguments"), "--depth 5");
    QTRY_VERIFY_WITH_TIMEOUT(control<QDoubleSpinBox>("depth")->value() == 5 &&
                                 has_taken_changes() && shows("two_words", "at rest"),
                             60000);
    const auto seed = [this] { return window_->findChild<QDoubleSpinBox*>("seed")->value(); };
    window_->findChild<QAbstractButton*>("New seed")->click();
    QTRY_VERIFY_WITH_TIMEOUT(seed() == 2 && has_taken_changes(), 60000);
    window_->findChild<QAbstractButton*>("Again")->click();
    QTest::qWait(200);
    QCOMPARE(value("two_words", "Arguments"), "--depth 5 --seed 2");
    QTRY_VERIFY_WITH_TIMEOUT(shows("two_words", "at rest"), 60000);
    QCOMPARE(stop_and_ask_the_viewer()["parts"].toInt(), 32);
  }

  void keeps_a_typed_number_while_a_generator_streams() {
    open_streaming_sheet();
    trigger("Run");
    click("M");
    QTRY_VERIFY_WITH_TIMEOUT(shows("M", "running"), 60000);
    begin_typing("Radius", "1.");
    await_redraws();
    press("5e-3");
    await_redraws();
    press(Qt::Key_Return);
    QCOMPARE(value("M", "Radius"), "1.5e-3");
  }

  void keeps_typed_text_when_parameters_arrive() {
    open_streaming_sheet();
    trigger("Run");
    click("G");
    QVERIFY(control<QSlider>("depth slider") == nullptr);
    begin_typing("Arguments", "--sed");
    press(Qt::Key_Left);
    QTRY_VERIFY_WITH_TIMEOUT(control<QSlider>("depth slider") != nullptr, 60000);
    QCOMPARE(value("G", "Arguments"), "");
    press("e");
    press(Qt::Key_End);
    press(" 3");
    press(Qt::Key_Return);
    QCOMPARE(value("G", "Arguments"), "--seed 3");
  }

  void keeps_a_parameter_while_the_generator_is_paused() {
    open_streaming_sheet();
    trigger("Run");
    click("G");
    QTRY_VERIFY_WITH_TIMEOUT(control<QSlider>("depth slider") != nullptr, 60000);
    trigger("Pause");
    QTRY_VERIFY_WITH_TIMEOUT(shows("M", "paused"), 60000);
    begin_typing("depth", "3x");
    press(Qt::Key_Return);
    await_redraws();
    QVERIFY(control<QLabel>("problems")->text().contains("depth: expected a number"));
    press(Qt::Key_End);
    press(Qt::Key_Backspace);
    press(Qt::Key_Return);
    await_redraws();
    QCOMPARE(control<QDoubleSpinBox>("depth")->text(), "3");
    QCOMPARE(value("G", "Arguments"), "--depth 3");
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(has_taken_changes(), 60000);
    QCOMPARE(control<QDoubleSpinBox>("depth")->text(), "3");
  }

  void keeps_and_explains_what_will_not_do() {
    type("search", "sphere");
    begin_typing("Radius", "0,5");
    press(Qt::Key_Tab);
    QCOMPARE(control<QDoubleSpinBox>("Radius")->text(), "0,5");
    QVERIFY(control<QLabel>("problems")->text().contains("decimal point"));
    begin_typing("Radius", "4");
    press(Qt::Key_Up);
    QCOMPARE(value("SphereGenerator1", "Radius"), "5");
    begin_typing("Name", "Kept");
    press(Qt::Key_Return);
    await_redraws();
    QVERIFY(control<QLabel>("problems")->text().contains("Another node"));
    press("2");
    press(Qt::Key_Return);
    QCOMPARE(value("Kept2", "Radius"), "5");
  }

  void takes_typed_text_before_saving_leaving_or_discarding() {
    type("search", "sphere");
    begin_typing("Radius", "7");
    press(Qt::Key_S, Qt::ControlModifier);
    QVERIFY(read("sheet.arr").contains("Radius = 7;"));
    press("5");
    answer(QMessageBox::Cancel);
    trigger("New");
    QVERIFY(asked_.contains("Save the changes"));
    QCOMPARE(value("SphereGenerator1", "Radius"), "75");
    QVERIFY(QTest::qWaitFor([this] {
      window_->activateWindow();
      return window_->isActiveWindow();
    }));
    begin_typing("Name", "Ball");
    trigger("Rotator");
    QCOMPARE(value("Ball", "Radius"), "75");
    QVERIFY(window_->canvas.selection() == std::set<std::string>{"Rotator1"});
  }

  void scrolls_the_form_and_changes_no_field_with_the_wheel() {
    open_streaming_sheet();
    window_->resize(1280, 300);
    trigger("Run");
    window_->canvas.select({"G"});
    QTRY_VERIFY_WITH_TIMEOUT(control<QSlider>("depth slider") != nullptr, 60000);
    QScrollBar* bar = window_->findChild<QScrollArea*>()->verticalScrollBar();
    QTRY_VERIFY(bar->maximum() > 0);
    for (const char* name : {"Launcher", "Shards", "depth", "depth slider"}) {
      for (const bool focused : {false, true}) {
        bar->setValue(0);
        if (focused) control<QWidget>(name)->setFocus();
        turn_wheel(control<QWidget>(name));
        QVERIFY2(bar->value() > 0 && control<QWidget>(name)->hasFocus() == focused, name);
      }
    }
    QVERIFY(!window_->document.is_modified());
  }

  void outlives_a_run_that_breaks_off() {
    struct Faulty : Operator {
      explicit Faulty(Context& context)
          : timer(context.loop().after(oni::Seconds(0), [] { throw std::bad_alloc(); })) {}
      void work() override {}
      oni::Pending timer;
    };
    catalogue_.add({"Faulty", Role::generator, "", {}, make<Faulty>});
    window_->open(write("faulty.arr",
                        "Faulty G {}; ObjectFile F { File = f.oni; };"
                        "Stream s { Source = G; Destination = F; };")
                      .toStdString());
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(shows("G", "broke off") && summary().contains("Stopped"), 60000);
  }

  void offers_announced_viewers() {
    if (!qgetenv("DBUS_SYSTEM_BUS_ADDRESS").contains("anima-test-bus"))
      QSKIP("tests/system/test_discovery.py runs this, with a private Avahi");
    type("search", "objectviewer");
    QMenu* menu = control<QMenu>("Hostname menu");
    menu->popup({});
    QCOMPARE(menu->actions().size(), 1);
    QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(menu->actions()[0]).center());
    QCOMPARE(plain_text(value("ObjectViewer1", "Hostname")), "@wall");
  }

  void steps_one_tick_at_a_time() {
    type("search", "moebius");
    add_viewer();
    drag(middle("MoebiusGenerator1"), middle("ObjectViewer1"), Qt::RightButton);
    for (int step = 0; step < 3; ++step) {
      trigger("Step");
      QTest::qWait(400);
      QTRY_VERIFY_WITH_TIMEOUT(shows("MoebiusGenerator1", "paused"), 60000);
    }
    QCOMPARE(stop_and_ask_the_viewer()["parts"].toInt(), 3);
  }

  void explains_a_cycle_and_copies_nodes() {
    type("search", "rotator");
    type("search", "scaler");
    drag(middle("Rotator1"), middle("LazyScaler1"), Qt::RightButton);
    drag(middle("LazyScaler1"), middle("Rotator1"), Qt::RightButton);
    QVERIFY(window_->statusBar()->currentMessage().contains("cycle"));
    QVERIFY(shows("Rotator1", "gets no stream"));
    drag({3, 3}, middle("LazyScaler1"));
    trigger("Copy");
    trigger("Paste");
    QCOMPARE(window_->document.graph().edges.size(), 2U);
    trigger("Delete");
    QCOMPARE(window_->document.graph().nodes.size(), 3U);
  }

  void asks_before_running_a_program_or_losing_work() {
    window_->open(write("foreign.arr",
                        "NetworkGenerator G { Program = touch; Arguments = made; }; ObjectFile F { "
                        "File = f.oni; };"
                        "Stream s { Source = G; Destination = F; };")
                      .toStdString());
    answer(QMessageBox::No);
    trigger("Run");
    QVERIFY(asked_.contains("runs the program touch") && summary().contains("Stopped"));
    type("search", "rotator");
    answer(QMessageBox::Cancel);
    QVERIFY(!window_->close());
  }

  /// tests/system/test_text.py runs this under a German locale too.
  void keeps_decimal_points() {
    type("search", "sphere");
    type("Radius", "0.5");
    type("search", "objectfile");
    type("File", "ball.obj");
    drag(middle("SphereGenerator1"), middle("ObjectFile1"), Qt::RightButton);
    trigger("Save");
    QVERIFY(read("sheet.arr").contains("Radius = 0.5;"));
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(shows("ObjectFile1", "done"), 60000);
    QVERIFY(read("ball.obj").contains("\nv 0 -0.5 0\n"));
    QVERIFY(!read("ball.obj").contains(',') && !read("ball.mtl").contains(','));
  }

  void keeps_its_work_on_a_full_disk() {
    const std::filesystem::path disk = qgetenv("ANIMA_SMALL_DISK").toStdString();
    if (disk.empty()) QSKIP("tests/system/test_faults.py runs this, with a small disk");
    std::ofstream(disk / "old.arr") << "Rotator Old {};";
    std::ofstream(disk / "ballast") << std::string(1 << 20, ' ');
    window_->open(disk / "old.arr");
    type("search", "sphere");
    answer(QMessageBox::Ok);
    trigger("Save");
    QVERIFY(asked_.contains("old.arr: No space left on device"));
    QCOMPARE(grammars::read_bytes(disk / "old.arr"), "Rotator Old {};");
    QVERIFY(window_->document.is_modified() && window_->document.sheet().node("SphereGenerator1"));
  }

  void restores_unsaved_work_of_version_1() {
    write("animalab/unsaved/left.json",
          R"({"folder": "/a", "path": "/a/b.arr", "text": "Rotator R { xVector = 1; };"})");
    answer(QMessageBox::Yes);
    window_->offer_recovery();
    QCOMPARE(value("R", "xVector"), "1");
    QCOMPARE(window_->document.path(), "/a/b.arr");
  }

  void restores_unsaved_work_after_a_crash() {
    type("search", "rotator");
    const QDir unsaved(folder_->filePath("animalab/unsaved"));
    // What a crash leaves: the copy, with no living owner.
    QVERIFY(QFile::copy(unsaved.entryInfoList({"*.json"}).at(0).filePath(),
                        unsaved.filePath("left.json")));
    window_ = std::make_unique<Window>(catalogue_);
    answer(QMessageBox::Yes);
    window_->offer_recovery();
    QVERIFY(window_->document.sheet().node("Rotator1") != nullptr &&
            window_->document.is_modified());
    QCOMPARE(window_->document.path().filename(), "sheet.arr");
  }
};

QTEST_MAIN(EditorTest)
#include "editor_test.moc"
