#include "tests/unit.hpp"

#include "arranger/operators/operators.hpp"
#include "arranger/worksheet/edits.hpp"

using namespace arranger;

namespace {

Worksheet parse(const std::string& text) {
  return Worksheet::parse({"sheet", text, grammars::Source::Typography::keep});
}

std::vector<std::string> content_of(const Worksheet& sheet) {
  std::vector<std::string> lines;
  for (const Section& section : sheet.sections) {
    lines.push_back(section.type + ' ' + section.name);
    for (const Setting& setting : section.settings)
      lines.push_back(setting.key + '=' + setting.value);
  }
  return lines;
}

}  // namespace

TEST_CASE("unknown keys, unknown sections and comments are kept") {
  const Worksheet sheet =
      parse("# one\nGadget G { # two\n Odd = (1, 2); Empty = ; };\nRotator R { X = 'a;b'; }");
  const std::vector<std::string> expected{"Gadget G", "Odd=(1, 2)", "Empty=", "Rotator R",
                                          "X='a;b'"};
  CHECK(content_of(parse(sheet.text())) == expected);
  CHECK_THAT(sheet.text(), Catch::Contains("# one") && Catch::Contains("# two"));
}

TEST_CASE("no value can break out of its setting") {
  for (const char* value : {"a; }; Evil E { b = c", "it's", "end\\", "\"open", "two\nlines"}) {
    Worksheet sheet;
    add_node(sheet, "Rotator", "R").set("Key", value);
    const Worksheet read = parse(sheet.text());
    REQUIRE(read.sections.size() == 1);
    CHECK(content_of(read) == content_of(sheet));
  }
}

TEST_CASE("pasted nodes get free names, and keep their streams") {
  const Catalogue catalogue = load_operators([](const std::string& text) { FAIL(text); });
  Worksheet sheet;
  add_node(sheet, "SphereGenerator", "A");
  add_node(sheet, "ObjectViewer", "B");
  add_stream(sheet, "A", "B");
  CHECK(paste(sheet, excerpt(sheet, {"A", "B"})) == std::set<std::string>{"A2", "B2"});
  arrange(sheet, catalogue);
  const Graph graph(sheet, catalogue);
  CHECK(graph.problems.empty());
  std::set<std::array<double, 2>> places;
  for (const Graph::Node& node : graph.nodes) places.insert(position_of(*node.section));
  CHECK(places.size() == 4);
  for (const Graph::Edge& edge : graph.edges)
    CHECK(position_of(*graph.nodes[edge.from].section)[0] <
          position_of(*graph.nodes[edge.to].section)[0]);
}

TEST_CASE("the handbook's worksheet survives load, save and load") {
  const char* folder = std::getenv("ANIMA_REFERENCE");
  const auto path =
      (folder != nullptr ? folder : std::filesystem::path(ANIMA_TOP).parent_path() / "shared") /
      "samples/moebius.arr";
  if (!std::filesystem::exists(path)) {
    WARN("skipped: the handbook's samples are not here");
    return;
  }
  const Worksheet sheet = Worksheet::load(path);
  CHECK(sheet.sections.size() == 8);
  CHECK(content_of(parse(sheet.text())) == content_of(sheet));
}
