#pragma once

#include "tests/editor/fixture.hpp"

namespace arranger::editor {

/// The palette, grammars, wiring and the states of a run. EditorTest runs these with its own.
class StudioTests : public Fixture {
  Q_OBJECT

 private Q_SLOTS:
  void begins_a_grammar_by_its_name_and_overwrites_none() {
    write("plant.lsys", "axiom: F\n");
    type("search", "l-sys");
    QCOMPARE(window_->document.sheet().node("plant2")->type, "NetworkGenerator");
    QCOMPARE(value("plant2", "File"), "plant2.lsys");
    QVERIFY(read("plant2.lsys").contains("->") && read("plant.lsys") == "axiom: F\n");
    type("search", "menger");
    QCOMPARE(kind_of(*window_->document.sheet().node("menger")), "Networked IFS");
    QTRY_VERIFY_WITH_TIMEOUT(
        !window_->findChild<QTreeWidget*>()->findItems("plant.lsys", Qt::MatchExactly).isEmpty(),
        60000);
  }

  void copies_an_example_with_what_it_reads() {
    type("search", "cars.mcl");
    const Worksheet& sheet = window_->document.sheet();
    QVERIFY(sheet.node("cars") != nullptr);
    const auto copies = copy_example(grammars_of(*sheet.node("cars"), sheet.folder), sheet.folder);
    QCOMPARE(copies.at(0), sheet.folder / "cars/cars.mcl");
    QVERIFY(std::filesystem::exists(sheet.folder / "cars/parts/models.inc"));
  }

  void shows_the_sliders_of_a_class_first_and_before_any_run() {
    write("line.lsys", "axiom: F\ndepth: 1\nF -> FF\n");
    open("GeneratorClass K { File = line.lsys; Nonterminal = n; Arguments = --depth 2; };");
    click("K");
    QTRY_VERIFY_WITH_TIMEOUT(control<QSlider>("depth slider") != nullptr, 60000);
    QCOMPARE(control<QDoubleSpinBox>("depth")->text(), "2");
    const auto top_of = [this](const char* name) {
      return control<QWidget>(name)->mapTo(window_.get(), QPoint()).y();
    };
    QTRY_VERIFY(top_of("depth slider") < top_of("Name"));
    QVERIFY(!control<QWidget>("Hostname")->isVisible());
    QTest::keyClick(control<QSlider>("depth slider"), Qt::Key_End);
    QCOMPARE(value("K", "Arguments"), "--depth 5");
    write("line.lsys", "axiom: F\ndepth: 3\nF -> FF\n");
    QTRY_COMPARE_WITH_TIMEOUT(value("K", "Arguments"), "", 60000);
    write("line.lsys", "axiom: F\ndepth: x\n");
    QTRY_VERIFY_WITH_TIMEOUT(control<QLabel>("problems")->text().contains("line.lsys:2:"), 60000);
    QVERIFY(summary().contains("Stopped"));
  }

  void asks_no_generator_that_would_need_trust() {
    write("line.lsys", "axiom: F\n");
    open(
        "NetworkGenerator Writes { File = line.lsys; Arguments = --out made.oni; };"
        "NetworkGenerator Foreign { File = line.lsys; Program = touch; Arguments = made; };"
        "NetworkGenerator Plain { File = line.lsys; };");
    for (const std::string name : {"Writes", "Foreign", "Plain"}) {
      Probe probe(window_->document);
      probe.on_change = [] {};
      probe.look_at(*window_->document.sheet().node(name));
      QCOMPARE(probe.is_asking(), name == "Plain");
    }
  }

  void puts_a_dropped_node_into_a_stream() {
    open(
        "SphereGenerator A {}; SphereGenerator B {}; StreamCombiner C {}; ObjectFile F { File = "
        "f.oni; };"
        "Stream a { Source = A; Destination = C; }; Stream b { Source = B; Destination = C; };"
        "Stream c { Source = C; Destination = F; };");
    const auto between = [this](const char* from, const char* to) {
      return on_screen(
          (window_->canvas.item_of(from)->outlet() + window_->canvas.item_of(to)->inlet()) / 2);
    };
    QMimeData dragged;
    dragged.setData(offer_mime_type, "Rotator");
    drop(dragged, between("A", "C"));
    QCOMPARE(streams(), "A>Rotator1 Rotator1>C B>C C>F");
    QVERIFY(window_->canvas.item_of("Rotator1")->outlet().x() <
            window_->canvas.item_of("C")->inlet().x());
    type("search", "translator");
    drag(middle("Translator1"), between("C", "F"));
    QCOMPARE(streams(), "A>Rotator1 Rotator1>C B>C C>Translator1 Translator1>F");
    window_->document.history.undo();
    dragged.setData(offer_mime_type, "SphereGenerator");
    drop(dragged, between("C", "F"));
    QCOMPARE(streams(), "A>Rotator1 Rotator1>C B>C C>F");
  }

  void asks_for_a_new_run_only_when_it_needs_one() {
    open("ObjectViewer V { Port = " + start_viewer(2).toUtf8() +
         "; }; Stream d { Source = M; Destination = V; };"
         "SphereGenerator A {}; Translator T {}; Multiplier M {}; ObjectFile F { File = f.obj; };"
         "Stream a { Source = A; Destination = T; }; Stream b { Source = T; Destination = M; };"
         "Stream c { Source = M; Destination = F; };");
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(summary().contains("At rest"), 60000);
    click("T");
    type("xVector", "3");
    type("search", "rotator");
    QVERIFY(!asks_for_a_new_run());
    click("F");
    type("File", "g.obj");
    QVERIFY(asks_for_a_new_run());
    window_->document.history.undo();
    QVERIFY(!asks_for_a_new_run());
    window_->document.history.redo();
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(QFile::exists(folder_->filePath("g.obj")), 60000);
    QVERIFY(read("g.obj").contains("\nv 3 -1 0\n") && !asks_for_a_new_run());
  }

  void counts_a_failed_node_and_follows_the_file_of_a_class() {
    write("sites.lsys", "axiom: ?(\"n\")\n");
    write("line.lsys", "axiom: F\ndepth: x\n");
    open(
        "NetworkGenerator G { File = sites.lsys; }; NonterminalSubstitutor S {};"
        "NetworkGenerator n { File = line.lsys; }; Stream a { Source = G; Destination = S; };");
    add_viewer();
    drag(middle("S"), middle("ObjectViewer1"), Qt::RightButton);
    drag(middle("n"), middle("S"), Qt::RightButton);
    QCOMPARE(window_->document.sheet().node("n")->type, "GeneratorClass");
    type("Variants", "1");
    QVERIFY(summary().contains("Problems: 0"));
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(shows("n", "failed") && summary().contains("Problems: 1"), 60000);
    write("line.lsys", "axiom: FFF\n");
    QTRY_VERIFY_WITH_TIMEOUT(summary().contains("Problems: 0") && summary().contains("At rest"),
                             60000);
    QCOMPARE(stop_and_ask_the_viewer()["parts"].toInt(), 3);
  }

  void shows_nothing_of_the_last_worksheets_run() {
    open_streaming_sheet();
    trigger("Run");
    QTRY_VERIFY_WITH_TIMEOUT(shows("M", "running"), 60000);
    open(
        "SphereGenerator M {}; ObjectFile F { File = ball.obj; }; Stream a { Source = M; "
        "Destination = F; };");
    QTRY_VERIFY_WITH_TIMEOUT(summary().contains("Stopped"), 60000);
    QCOMPARE(window_->canvas.item_of("M")->note(), "");
  }
};

}  // namespace arranger::editor
