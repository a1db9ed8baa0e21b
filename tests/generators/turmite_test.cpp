#include "generators/turmite/turmite.hpp"

#include "generators/turmite/cells.hpp"
#include "tests/generators/run.hpp"
#include "tests/unit.hpp"

namespace turmite_test {

using turmite::Heading;
using turmite::Point;

test::Run simulate(const std::vector<std::string>& arguments, const turmite::Options& options) {
  return test::generate(arguments, [&](kit::Session& session) { turmite::run(session, options); });
}

std::size_t cubes_in(const test::Run& run) {
  return std::size_t(std::ranges::count_if(
      run.parts(), [](const test::Part& part) { return part.shape->name() == "@cube"; }));
}

TEST_CASE("cells on both sides of zero and of a block's edge are kept apart") {
  turmite::Cells cells(GENERATE(true, false));
  const std::vector<Point> points{{0, 0, 0}, {-1, 0, 0}, {0, -1, 0},        {7, 7, 7},
                                  {8, 7, 7}, {32, 0, 0}, {1LL << 40, 0, -9}};
  for (std::size_t i = 0; i < points.size(); ++i) cells.set(points[i], std::uint8_t(i + 1));
  for (std::size_t i = 0; i < points.size(); ++i) CHECK(cells.get(points[i]) == i + 1);
  CHECK(cells.get({1, 0, 0}) == 0);
  CHECK(cells.painted() == points.size());
}

TEST_CASE("a turmite's turns undo each other") {
  using enum Heading::Turn;
  const Heading start;
  CHECK(start.turned(left).forward == Point::UnitY());
  CHECK(start.turned(left).turned(right) == start);
  CHECK(start.turned(up).turned(down) == start);
  CHECK(start.turned(right).turned(right) == start.turned(back));
}

TEST_CASE("Langton's ant paints a square, and rubs out its first cell") {
  CHECK(cubes_in(simulate({}, {.rule = "RL", .steps = 4})) == 4);
  CHECK(cubes_in(simulate({}, {.rule = "RL", .steps = 5})) == 3);
}

std::string eaten_world(const std::string& world, const std::string& more = "") {
  return "<WORLD>\n<GROUNDCOLOUR> 200 0 0 1\n" + world +
         "\n</WORLD>\n<TURMITE>\n<POSITION> 0 4 4\n<DIRECTION> 2\n</TURMITE>\n<TABLE>\n<ENTRY>\n"
         "<OLDCOLOUR> 200 0 0 1\n<CHANGE> 0 0 0 0\n</ENTRY>\n</TABLE>\n" +
         more;
}

TEST_CASE("a ground that can be seen is drawn, less what is eaten and what walls take") {
  test::Folder folder;
  const auto cubes = [&](const std::string& text, std::uint64_t steps) {
    return cubes_in(simulate({folder.write("w.tur", text)}, {.steps = steps}));
  };
  CHECK(cubes(eaten_world("<WORLDSIZE> 10 9 5"), 0) == 450);
  CHECK(cubes(eaten_world("<WORLDSIZE> 10 9 5"), 7) == 443);
  CHECK(cubes(eaten_world("<WORLDSIZE> 10 9 5",
                          "<WALL>\n<POSITION> 0 1 1\n<OBJECT> 2 2 2\n<VISIBLE> 2\n</WALL>\n"),
              0) == 442);
  // The lattice points within 4.5 of the origin.
  CHECK(cubes(eaten_world("<WORLDSIZE> 9 9 9\n<SHAPE> sphere"), 0) == 389);
  CHECK(cubes(eaten_world("<WORLDSIZE> 9000 9000 9000"), 3) == 0);
}

}  // namespace turmite_test
