#include "base/file_kinds.hpp"

#include "tests/unit.hpp"

namespace {

using Files = std::vector<std::string>;
using Runs = std::vector<Files>;

}  // namespace

TEST_CASE("A generator's file names its extensions, whatever its line ends") {
  const std::string end = GENERATE("\n", "\r\n", "\r");
  base::FileKinds kinds{{".dots", {"anima-old"}}};
  const std::string text =
      "\xef\xbb\xbf# Dots" + end + end + ".DOTS needs .Ink takes .a .b" + end + "  .dot  # too";
  CHECK(base::add_file_kinds(kinds, "/share/dots.reads", text).empty());
  REQUIRE(kinds.size() == 2);
  CHECK(kinds.at(".dot").program == "anima-dots");
  CHECK(kinds.at(".dots").program == "anima-dots");
  CHECK(kinds.at(".dots").needs == Files{".ink"});
  CHECK(kinds.at(".dots").takes == Files{".a", ".b"});
}

TEST_CASE("A line that makes no sense is named and skipped") {
  base::FileKinds kinds;
  const Files warnings = base::add_file_kinds(kinds, "x.reads", "dots\n.a .b\n.c needs ../d\n.e\n");
  REQUIRE(warnings.size() == 3);
  CHECK_THAT(warnings[0], Catch::StartsWith("x.reads:1:1: warning"));
  CHECK_THAT(warnings[1], Catch::StartsWith("x.reads:2:4: warning"));
  CHECK_THAT(warnings[2], Catch::StartsWith("x.reads:3:10: warning"));
  CHECK(kinds.size() == 1);
}

TEST_CASE("Files that belong together make one run") {
  CHECK(base::group_into_runs({"a.grammar", "b.oni", "c.algebra", "d.grammar", "e.display"}) ==
        Runs{{"a.grammar", "c.algebra", "d.grammar", "e.display"}, {"b.oni"}});
  CHECK(base::group_into_runs({"a.v", "a.l"}) == Runs{{"a.l", "a.v"}});
  CHECK(base::group_into_runs({"a.l", "a.v", "b.l", "b.map"}) ==
        Runs{{"a.l", "a.v"}, {"b.l", "b.map"}});
  CHECK(base::group_into_runs({"a.lsys", "a.v"}) == Runs{{"a.lsys"}, {"a.v"}});
}

TEST_CASE("A file brings the one beside it that it needs, unless another is given") {
  const std::string fern = ANIMA_TOP "/examples/collage/fern";
  CHECK(base::group_into_runs({fern + ".grammar"}) == Runs{{fern + ".grammar", fern + ".algebra"}});
  CHECK(base::group_into_runs({fern + ".grammar", "own.algebra"}) ==
        Runs{{fern + ".grammar", "own.algebra"}});
}
