#include <random>

#include "tests/unit.hpp"
#include "viewer/model/markdown.hpp"
#include "viewer/text/colouring.hpp"
#include "viewer/text/places.hpp"
#include "viewer/text/text_editor.hpp"
#include "viewer/text/values.hpp"

namespace text_test {

using namespace viewer;

/// A text with an editor and a clipboard of its own.
struct Desk {
  explicit Desk(const std::string& text = "") : buffer(text) {}

  void type(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); at = character_after(text, at))
      buffer.type(text.substr(at, character_after(text, at) - at));
  }
  void press(const Key& key, int times = 1) {
    const Clipboard clipboard{[&] { return copied; },
                              [&](const std::string& text) { copied = text; }};
    for (int i = 0; i < times; ++i) REQUIRE(editor.press(key, clipboard));
  }
  /// With a bar for the caret.
  std::string shown() const { return std::string(buffer.text()).insert(buffer.caret(), "|"); }

  TextBuffer buffer;
  TextEditor editor{buffer};
  std::string copied;
};

const Key undo{"z", true};
const Key redo{"z", true, true};

TEST_CASE("undo goes by words, and a new edit ends what could be redone") {
  Desk desk;
  desk.type("axiom: Fö G");
  desk.press(undo);
  CHECK(desk.shown() == "axiom: Fö |");
  desk.press(undo);
  CHECK(desk.shown() == "axiom: |");
  desk.press(redo);
  desk.press({"Backspace"}, 3);
  CHECK(desk.shown() == "axiom: |");
  CHECK_FALSE(desk.buffer.can_redo());
  desk.press(undo);
  CHECK(desk.shown() == "axiom: Fö |");
}

TEST_CASE("any run of keys can be undone to the start and redone to the end") {
  const std::string start = "rule ä {\n\tbox → box\n}\n";
  const std::vector<Key> keys = {{"Left"},
                                 {"Right"},
                                 {"Up"},
                                 {"Down"},
                                 {"Home"},
                                 {"End"},
                                 {"Enter"},
                                 {"Tab"},
                                 {"Backspace"},
                                 {"Delete"},
                                 {"x", true},
                                 {"v", true},
                                 {"z", true},
                                 {"y", true},
                                 {"PageDown"},
                                 {"Tab", false, true},
                                 {"Backspace", true},
                                 {"Left", true, true},
                                 {"Down", false, true}};
  std::mt19937 random(GENERATE(1, 2, 3, 4, 5));
  Desk desk(start);
  desk.editor.resize(9, 3);
  for (int i = 0; i < 3000; ++i) {
    random() % 3 == 0 ? desk.type(std::array{"a", "ß", " ", "→"}[random() % 4])
                      : desk.press(keys[random() % keys.size()]);
    // A caret inside a character would be moved by going on and back.
    const std::size_t caret = desk.buffer.caret();
    const std::string& text = desk.buffer.text();
    REQUIRE(
        (caret == text.size() || character_before(text, character_after(text, caret)) == caret));
  }
  desk.type("end");
  const std::string end = desk.buffer.text();
  while (desk.buffer.can_undo()) desk.buffer.undo();
  CHECK(desk.buffer.text() == start);
  while (desk.buffer.can_redo()) desk.buffer.redo();
  CHECK(desk.buffer.text() == end);
}

TEST_CASE("a text from elsewhere leaves the caret at its word") {
  Desk desk("ä\nrule\n");
  desk.press({"Down"});
  desk.press({"Right"}, 2);
  desk.buffer.assign("ö and more\nrule\n");
  CHECK(desk.shown() == "ö and more\nru|le\n");
  CHECK(changed_span("xäy", "xöy") == Span{1, 3});
  CHECK(changed_span("aa", "aaa") == Span{2, 2});
}

TEST_CASE("keys keep the column, the indent, and one kind of line end") {
  Desk desk("  long line\nx\n  another");
  desk.press({"Right"}, 6);
  desk.press({"Down"}, 2);
  CHECK(desk.shown() == "  long line\nx\n  anot|her");
  desk.press({"Enter"});
  CHECK(desk.shown() == "  long line\nx\n  anot\n  |her");
  desk.press({"a", true});
  desk.press({"Tab", false, true});
  CHECK(desk.buffer.text() == "long line\nx\nanot\nher");
  desk.copied = "a\r\nb";
  desk.press({"v", true});
  CHECK(desk.shown() == "a\nb|");
}

TEST_CASE("long lines wrap after a blank, and every place has its cell") {
  const std::string text = "A -> F [+A] [-A] ä\n\tB";
  const Rows rows(text, 12);
  REQUIRE(rows.size() == 3);
  CHECK(rows[0].span == Span{0, 12});
  CHECK(std::array{rows[0].line, rows[1].line, rows[2].line} ==
        std::array<std::size_t, 3>{1, 0, 2});
  CHECK(rows.column_of(text, 12) == 4);
  CHECK(rows.column_of(text, text.size()) == 5);
  for (std::size_t at = 0; at < text.size(); at = character_after(text, at))
    CHECK(rows.place_at(text, rows.row_of(at), rows.column_of(text, at)) == at);
}

TEST_CASE("brackets find their partners") {
  using Pair = std::pair<std::size_t, std::size_t>;
  CHECK(bracket_pair("F[+[A]](", 1) == Pair(1, 6));
  CHECK(bracket_pair("F[+[A]] ", 7) == Pair(6, 1));
  CHECK_FALSE(bracket_pair("F[[A]", 1));
  CHECK_FALSE(bracket_pair("]", 0));
}

TEST_CASE("a search goes round the end, and heeds case only if it has a capital") {
  CHECK(find_text("Box box", "box", 1) == Span{4, 7});
  CHECK(find_text("Box box", "box", 5) == Span{0, 3});
  CHECK(find_text("Box box", "Box", 1) == Span{0, 3});
  CHECK(find_text("Box box", "box", 0, true) == Span{4, 7});
  CHECK_FALSE(find_text("Box box", "cone", 0));
}

TEST_CASE("a report's column counts characters") {
  const std::string text = "box\n{ ä } sphre\n";
  const std::string report = "a:b.es:2:7: error: unknown rule\n{ ä } sphre\n      ^";
  const auto mistake = mistake_in(text, "a:b.es", report);
  REQUIRE(mistake);
  CHECK(text.substr(mistake->span.begin, mistake->span.size()) == "sphre");
  CHECK(mistake->message == "unknown rule");
  CHECK(without_excerpt(report) == "a:b.es:2:7: error: unknown rule");
  CHECK_FALSE(mistake_in(text, "b.es", report));
  // The text may have got shorter since.
  CHECK(mistake_in("x", "a:b.es", report)->span == Span{1, 1});
}

TEST_CASE("a parameter's value is found where it is defined, in each language's way") {
  const auto marked = [](std::string text, const std::string& key, const std::string& value) {
    const auto span = value_in_text(text, {key, "number", "99", value});
    return span ? text.replace(span->begin, span->size(), "?") : "none";
  };
  CHECK(marked("# angle: 32\nangle: 32.0\n", "angle", "32") == "# angle: 32\nangle: ?\n");
  CHECK(marked("rx turn 9\n#define turn 9 (float:0-30)", "turn", "9") ==
        "rx turn 9\n#define turn ? (float:0-30)");
  CHECK(marked("set maxdepth 140\n", "depth", "140") == "set maxdepth ?\n");
  CHECK(marked("constants { rr = 8, r = 8 }", "r", "8") == "constants { rr = 8, r = ? }");
  CHECK(marked("  <STEPS> 5000\n", "depth", "5000") == "  <STEPS> ?\n");
  CHECK(marked("r = 1/2;", "r", "0.5") == "none");
  CHECK(marked("r = 2 * 1;", "r", "2") == "none");
}

TEST_CASE("a comment names a parameter's values only if it lists them all") {
  const oni::Parameter kind{"kind", "integer", "1", "1", 1, 3};
  using Names = std::vector<std::string>;
  CHECK(value_names("attr int kind (1, 3); // 1 car, 2 small van, 3 bus\n", kind) ==
        Names{"car", "small van", "bus"});
  CHECK(value_names("#define kind 1 (int:1-3) // 1 a, 2 b, 3 c", kind) == Names{"a", "b", "c"});
  CHECK(value_names("attr int kind (1, 3); // 1 car, 3 bus\n", kind).empty());
  CHECK(value_names("attr int unkind (1, 3); // 1 a, 2 b, 3 c\n", kind).empty());
  CHECK(value_names("attr int kind (1, 3);\n// 1 a, 2 b, 3 c\n", kind).empty());
}

TEST_CASE("between a slider and its constant, the one changed last has its way") {
  const auto announced = [](const std::string& angle, const std::string& width) {
    return oni::Params{"", {}, {{"angle", "number", "40", angle}, {"width", "number", "3", width}}};
  };
  Overrides overrides;
  const auto withdrawn = [&](oni::Params params) {
    std::string all;
    for (const oni::SetParam& change : overrides.reconcile(params))
      all += change.key + '=' + change.value;
    return all;
  };
  CHECK(withdrawn(announced("32", "1")).empty());
  overrides.text_changed();
  CHECK(withdrawn(announced("32", "1")).empty());
  CHECK(withdrawn(announced("3", "1")) == "angle=3");
  // The next keystroke has overtaken that change.
  CHECK(withdrawn(announced("35", "1")) == "angle=35");
  // A default that follows from another slider is no edit.
  overrides.control_moved();
  CHECK(withdrawn(announced("35", "2")).empty());
}

TEST_CASE("colours follow each language's own lexer") {
  const auto inked = [](std::string_view extension, std::string_view text) {
    std::string letters;
    for (const Ink ink : inks_of(extension, text))
      letters += text[letters.size()] == ' ' ? ' ' : "pcknst"[int(ink)];
    return letters;
  };
  CHECK(inked(".es", "RULE a { x -1 } // ä") == "kkkk p t p nn t cc cc");
  CHECK(inked(".lsys", "A -> F(0.5)// # no") == "p tt ptnnnttt c cc");
  CHECK(inked(".collage", "% ä\nx(\"ö\")") == "c cccptsssst");
  CHECK(inked(".txt", "rule 1") == "pppp p");
}

TEST_CASE("the manual is read without its marks") {
  const auto blocks = read_markdown(
      "# Title\n\nSee [the `F` page](f.md),\n**now** or *soon*, 2 * 3 * 4. ![x](y.png)\n\n```\n# A "
      "-> [B](1)\n```\n\n"
      "| Key | Use |\n|---|---|\n| `a\\|b` | Or |\n");
  REQUIRE(blocks.size() == 4);
  CHECK(blocks[0].text == "Title");
  CHECK(blocks[1].text == "See the F page, now or soon, 2 * 3 * 4.");
  CHECK(blocks[2].text == "# A -> [B](1)\n");
  CHECK(blocks[3].cells == std::vector<std::vector<std::string>>{{"Key", "Use"}, {"a|b", "Or"}});
}

}  // namespace text_test
