#include "generators/terrain/landscape.hpp"
#include "tests/generators/run.hpp"
#include "tests/unit.hpp"

namespace terrain_test {

TEST_CASE("a terrain has 4^depth triangles, across the edges of its tiles too") {
  for (const int depth : {0, 1, 5, 6, 7}) {
    const test::Run run =
        test::generate({"--depth", std::to_string(depth), "--set", "water=0"}, terrain::run);
    CHECK(run.root()->summary().triangles == 1 << 2 * depth);
  }
}

TEST_CASE("a deeper surface keeps the corners of a shallower one") {
  const terrain::Landscape landscape{.island = GENERATE(true, false)};
  const terrain::Surface coarse(landscape, 3, kit::Random(5));
  const terrain::Surface fine(landscape, 5, kit::Random(5));
  for (int j = 0; j <= coarse.side(); ++j) {
    for (int i = 0; i + j <= coarse.side(); ++i) {
      CHECK((coarse.point(i, j) - fine.point(4 * i, 4 * j)).norm() < 1e-4);
      CHECK(coarse.normal(i, j).y() > 0);
    }
  }
}

TEST_CASE("faults in a terrain file are named with their place") {
  test::Folder folder;
  const auto fails = [&](const char* text, const char* words) {
    CHECK_THROWS_WITH(test::generate({folder.write("t.terrain", text)}, terrain::run),
                      Catch::Contains(words));
  };
  fails("depth = 2\nroughnes = 0.5\n", ":2:1: error: unknown key 'roughnes'");
  fails("roughness = 2\n", "expected a number from 0 to 1");
  fails("scatter = oak slope 10\n", "expected another number after 'slope'");
}

}  // namespace terrain_test
