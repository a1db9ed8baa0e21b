#include "tests/editor/studio_tests.hpp"

using namespace arranger;
using namespace arranger::editor;

class EditorTest : public StudioTests {
  Q_OBJECT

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
    QVERIFY(!asks_for_a_new_run());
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
    QTRY_VERIFY_WITH_TIMEOUT(shows("two_words", "at rest"), 60000);
    click("two_words");
    auto* slider = control<QSlider>("depth slider");
    QTest::keyClick(slider, Qt::Key_End);
    QCOMPARE(value("two_words", "Arguments"), "--depth 5");
    QTRY_VERIFY_WITH_TIMEOUT(control<QDoubleSpinBox>("depth")->value() == 5 &&
                                 has_taken_changes() && shows("two_words", "at rest"),
                             60000);
    const auto seed = [this] { return window_->findChild<QDoubleSpinBox*>("seed")->value(); };
    window_->findChild<QAbstractButton*>("New seed")->click();
    QTRY_VERIFY_WITH_TIMEOUT(seed() == 2 && has_taken_changes(), 60000);
    window_->findChild<QAbstractButton*>("Again")->click();
    QCOMPARE(value("two_words", "Arguments"), "--depth 5 --seed 2");
    QTRY_VERIFY_WITH_TIMEOUT(shows("two_words", "at rest"), 60000);
    QCOMPARE(stop_and_ask_the_viewer()["parts"].toInt(), 32);
  }

  void lets_a_later_edit_of_the_text_beat_a_slider() {
    drop(write("edited.lsys", "axiom: F\ndepth: 1\nF -> FF\n"));
    add_viewer();
    drag(middle("edited"), middle("ObjectViewer1"), Qt::RightButton);
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(shows("edited", "at rest"), 60000);
    click("edited");
    QTest::keyClick(control<QSlider>("depth slider"), Qt::Key_End);
    QTRY_VERIFY_WITH_TIMEOUT(has_taken_changes() && shows("edited", "at rest"), 60000);
    write("edited.lsys", "axiom: F\ndepth: 3\nF -> FF\n");
    QTRY_COMPARE_WITH_TIMEOUT(value("edited", "Arguments"), "", 60000);
    QTRY_VERIFY_WITH_TIMEOUT(has_taken_changes() && shows("edited", "at rest"), 60000);
    QCOMPARE(stop_and_ask_the_viewer()["parts"].toInt(), 8);
  }

  void keeps_a_typed_number_while_a_generator_streams() {
    open_streaming_sheet();
    trigger("Run");
    click("M");
    QTRY_VERIFY_WITH_TIMEOUT(shows("M", "running"), 60000);
    begin_typing("Radius", "1.");
    redraw();
    press("5e-3");
    redraw();
    press(Qt::Key_Return);
    QCOMPARE(value("M", "Radius"), "1.5e-3");
  }

  void keeps_typed_text_when_parameters_arrive() {
    open_streaming_sheet();
    trigger("Run");
    window_->canvas.select({"G"});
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
    QTRY_VERIFY_WITH_TIMEOUT(shows("G", "at rest"), 60000);
    trigger("Pause");
    QTRY_VERIFY_WITH_TIMEOUT(shows("M", "paused"), 60000);
    QVERIFY(summary().contains("Paused") && !shows("C", "running") && !shows("F", "running"));
    begin_typing("depth", "3x");
    press(Qt::Key_Return);
    redraw();
    QVERIFY(control<QLabel>("problems")->text().contains("depth: expected a number"));
    press(Qt::Key_End);
    press(Qt::Key_Backspace);
    press(Qt::Key_Return);
    redraw();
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
    redraw();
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
    control<QToolButton>("Hosts and ssh")->click();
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
    QCOMPARE(menu->actions()[0]->text().left(8), "@wall on");
    QTest::keyClick(menu, Qt::Key_Down);
    QTest::keyClick(menu, Qt::Key_Return);
    QCOMPARE(plain_text(value("ObjectViewer1", "Hostname")), "@wall");
  }

  void steps_one_tick_at_a_time() {
    struct TickCounter : Modifier {
      using Modifier::Modifier;
      void modify(Message message) override {
        if (oni::is<oni::Tick>(message.command)) ++ticks_;
        context().send(std::move(message));
      }
    };
    catalogue_.add({"TickCounter", Role::modifier, "", {}, make<TickCounter>});
    type("search", "moebius");
    window_->canvas.add("TickCounter");
    add_viewer();
    drag(middle("MoebiusGenerator1"), middle("TickCounter1"), Qt::RightButton);
    drag(middle("TickCounter1"), middle("ObjectViewer1"), Qt::RightButton);
    for (int step = 0; step < 3; ++step) {
      trigger("Step");
      QTRY_VERIFY_WITH_TIMEOUT(ticks_ > step && shows("MoebiusGenerator1", "paused"), 60000);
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
#include "moc_studio_tests.cpp"  // NOLINT(bugprone-suspicious-include): as Qt asks
