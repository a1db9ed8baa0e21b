#include "generators/collage/collage.hpp"

#include <fmt/core.h>

#include <set>

#include "tests/generators/run.hpp"
#include "tests/unit.hpp"

namespace collage_test {

using scene::Vec3;
using Place = std::array<long, 3>;
using Places = std::multiset<Place>;

constexpr const char* marks = R"(a.b:
  { parts { r = cube{1,1,1, colour[1,0,0]}, g = cube{1,1,1, colour[0,1,0]} },
    transformations { x = translate(1,0,0), y = translate(0,1,0), z = translate(0,0,1),
                      . = scale(1) } })";

std::string grammar(const std::string& nonterminals, const std::string& rules) {
  return fmt::format("a.b: ({{ {} }}, {{ r:0, g:0, x:1, y:1, z:1, .:2 }}, {{ {} }}, S)\n{}",
                     nonterminals, rules, marks);
}

test::Run derive(const std::string& text, int depth, const collage::Options& options = {},
                 int seed = 1, const std::string& name = "t.collage") {
  test::Folder folder;
  return test::generate(
      {folder.write(name, text), "--depth", std::to_string(depth), "--seed", std::to_string(seed)},
      [&](kit::Session& session) { collage::run(session, options); });
}

Place rounded(const Vec3& v) {
  return {std::lround(v.x()), std::lround(v.y()), std::lround(v.z())};
}

Places places(const test::Run& run) {
  Places all;
  for (const test::Part& part : run.parts()) all.insert(rounded(part.transform.translation()));
  return all;
}

TEST_CASE("tables without an expression are enumerated in every order") {
  // The last table scales, so that the order shows in the place.
  const std::string text = R"(a.b: ({ r }, { r:0, x:1, y:1, t:1 },
      { { r -> x[r] }, { r -> y[r] }, { r -> t[r] } }, r)
    a.b: { parts { r = cube{1,1,1} }, transformations { x = translate(1,0,0), y = translate(0,5,0),
                                                        t = scale(3) } })";
  // None, then 1, 2, 3, then 11, 12, 13, 21, 22, 23, 31, 32, 33, then 111.
  const std::vector<Place> expected{{0, 0, 0}, {1, 0, 0},  {0, 5, 0}, {0, 0, 0},  {2, 0, 0},
                                    {1, 5, 0}, {1, 0, 0},  {1, 5, 0}, {0, 10, 0}, {0, 5, 0},
                                    {3, 0, 0}, {0, 15, 0}, {0, 0, 0}, {3, 0, 0}};
  for (int index = 0; index < std::ssize(expected); ++index)
    CHECK(places(derive(text, 0, {.index = index})) == Places{expected[index]});
}

TEST_CASE("random tables are drawn, and the last one ends the derivation") {
  const std::string text = grammar("S", "{ S -> x[S] }, { S -> y[S] }, { S -> r }");
  std::set<Place> ends;
  for (int seed = 0; seed < 60; ++seed) {
    const test::Run run = derive(text, 2, {.mode = "random"}, seed);
    CHECK(run.parts().at(0).colour[3] == 1);
    ends.insert(*places(run).begin());
  }
  CHECK(ends == std::set<Place>{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {2, 0, 0}, {1, 1, 0}, {0, 2, 0}});
}

constexpr const char* l_tiling = R"(a.b: ({ A:1, A0:0 }, { F:4, S:1, C:0 },
    { A0 -> A[C], A[x1] -> x1, A[x1] -> S[A[F[x1, x1, x1, x1]]] }, A0)
  a.b: { parts { C = polyhedron{points{a=(0,0,0), b=(1,0,0), c=(1,.5,0), d=(.5,.5,0), e=(.5,1,0),
                                       f=(0,1,0)}, polygons{(a,b,c,d,e,f)}} },
    transformations { S = scale(2), h = scale(.5) },
    operations { F = < h, h . rotate(0,0,1,90) . translate(1,0,0),
                       h . rotate(0,0,1,-90) . translate(0,1,0), h . translate(.25,.25,0) > } })";

TEST_CASE("a context-free tree grammar tiles an L with unit Ls") {
  Places covered;
  for (const test::Part& part : derive(l_tiling, 4).parts()) {
    for (const Vec3& square : {Vec3(0.25, 0.25, 0), Vec3(0.75, 0.25, 0), Vec3(0.25, 0.75, 0)})
      covered.insert(rounded(2 * (part.transform * square) - Vec3(0.5, 0.5, 0)));
  }
  Places expected;
  for (long i = 0; i < 256; ++i) {
    if (std::min(i % 16, i / 16) < 8) expected.insert({i % 16, i / 16, 0});
  }
  CHECK(covered == expected);
  CHECK(derive(l_tiling, 21).root()->summary().parts == std::pow(4.0L, 20));
  for (const int index : {0, 1, 2, 3})
    CHECK(derive(l_tiling, 0, {.index = index}).parts().size() == std::size_t{1} << 2 * index);
}

TEST_CASE("arguments keep their order, and each copy of one is derived on its own") {
  const std::string swaps =
      grammar("S, A:2", "S -> A[x[r], y[r]], A[a, b] -> A[b, z[a]], A[a, b] -> a");
  CHECK(places(derive(swaps, 2)) == Places{{0, 1, 0}});
  CHECK(places(derive(swaps, 3)) == Places{{1, 0, 1}});
  const std::string copies =
      grammar("S, A:1, B", "S -> A[z[B]], A[a] -> (a . a), B -> x[r], B -> y[r]");
  std::set<Places> pairs;
  for (int seed = 0; seed < 30; ++seed) pairs.insert(places(derive(copies, 3, {}, seed)));
  CHECK(pairs.size() == 3);
  CHECK(pairs.contains({{1, 0, 1}, {0, 1, 1}}));
}

TEST_CASE("faults in context-free rules are named") {
  const auto fails = [](const char* rules, const char* words) {
    CHECK_THROWS_WITH(derive(grammar("S, A:1", rules), 1), Catch::Contains(words));
  };
  fails("S -> A, A[a] -> a", "'A' has 0 subtrees here; expected 1");
  fails("S -> A[r], A[r] -> r", "expected a variable");
  fails("S -> A[r], A[x1] -> x2", "unknown symbol 'x2'");
  fails("S -> A[r], A[a] -> A[x[a]]", "can never terminate");
}

TEST_CASE("a transducer alone is fed input trees of the height asked for") {
  const std::string text =
      "a.b: ({ s:1, 0:0, unused:2 }, { .:2, x:1, r:0, g:0 }, { q },"
      "      { q s -> (q . x[q]), q 0 -> r, q 0 -> g }, q)" +
      std::string(marks);
  const test::Run run = derive(text, 8);
  CHECK(run.parts().size() == 256);
  CHECK(places(run).count({4, 0, 0}) == 70);
  const auto reds =
      std::ranges::count_if(run.parts(), [](auto& part) { return part.colour[0] > 0; });
  CHECK(reds == Approx(128).margin(32));
  CHECK(derive(text, 0, {.index = 2}).parts().size() == 4);
}

TEST_CASE("a partial transducer is fed only trees that it can read") {
  const auto transducer = [](const char* rules) {
    return fmt::format(
        "a.b: ({{ s:1, t:1, 0:0 }}, {{ x:1, y:1, r:0 }}, {{ p, q }}, {{ {} }}, p) {}", rules,
        marks);
  };
  // Its inputs are s0, sts0, ststs0 and so on.
  const std::string text = transducer("p s -> x[q], q t -> y[p], q 0 -> r");
  for (const long index : {0, 1, 2})
    CHECK(places(derive(text, 0, {.index = int(index)})) == Places{{index + 1, index, 0}});
  CHECK(places(derive(text, 3)) == Places{{2, 1, 0}});
  CHECK_THROWS_WITH(derive(transducer("p s -> x[p], q 0 -> r"), 1), Catch::Contains("no tree"));
}

TEST_CASE("a random constant follows the seed") {
  const std::string text = R"(a.b: ({ S }, { r:0 }, { S -> r }, S)
    a.b: { constants { w = random(2, 3) }, parts { r = cube{w, 1, 1} } })";
  const auto width = [&](int seed) {
    return derive(text, 0, {}, seed).parts().at(0).transform(0, 0);
  };
  CHECK(width(1) == Approx(2.5).margin(0.5));
  CHECK(width(1) == width(1));
  CHECK(width(1) != width(2));
}

std::string pinned(const std::string& pins, const std::string& rules) {
  return fmt::format("a.b: ({{ S = [{}] }}, {{ {} }}, S)\n{}", pins, rules, marks);
}

TEST_CASE("a hyperedge is replaced by the affine map that takes the pins to it") {
  const std::string text = pinned("(1,0,0), (2,0,0), (1,1,0), (1,0,1), (2,1,1)",
                                  "S -> S[(5,5,5), (5,7,5), (6,5,5), (5,6,8), (6,8,8)], S -> r");
  const scene::Affine map = derive(text, 1).parts().at(0).transform;
  CHECK((map * Vec3(1, 0, 0)).isApprox(Vec3(5, 5, 5)));
  CHECK((map * Vec3(2, 1, 0)).isApprox(Vec3(6, 7, 5)));
  CHECK((map * Vec3(1, 0, 1)).isApprox(Vec3(5, 6, 8)));
  const std::string flat = pinned("(0,0), (1,0), (0,1)", "S -> S[(0,0), (0,2), (-2,0)], S -> r");
  CHECK((derive(flat, 1).parts().at(0).transform * Vec3(1, 0, 1)).isApprox(Vec3(0, 2, 2)));
}

TEST_CASE("pins that fix no map, and points that none reaches, are refused") {
  const auto fails = [](const char* pins, const char* rules, const char* words) {
    CHECK_THROWS_WITH(derive(pinned(pins, rules), 1), Catch::Contains(words));
  };
  const char* square = "(0,0), (1,0), (0,1), (1,1)";
  fails("(0,0), (1,1), (2,2)", "S -> r", "not all on one line");
  fails("", "S -> r", "not all on one line");
  fails(square, "S -> S[(0,0), (1,0), (0,1)], S -> r", "expected 4 points");
  fails(square, "S -> S[(0,0), (1,0), (0,1), (2,2)], S -> r", "no affine map");
  fails(square, "S -> T[(0,0)]", "unknown nonterminal 'T'");
  fails(square, "S -> r + S", "can never terminate");
}

TEST_CASE("the tiling with pin points reaches every cell within its depth") {
  const std::string file = ANIMA_TOP "/examples/collage/tiling-pins.collage";
  const test::Run run = test::generate({file, "--depth", "2", "--set", "lean=0"},
                                       [](kit::Session& session) { collage::run(session, {}); });
  std::set<Place> cells;
  for (const test::Part& part : run.parts()) {
    cells.insert(
        rounded(part.transform.translation().cwiseQuotient(Vec3(2, 1, 1.5)) - Vec3::Constant(0.5)));
  }
  CHECK(run.parts().size() == 1 + 6 + 36);
  // The centred octahedral number.
  CHECK(cells.size() == 25);
  for (const auto& [x, y, z] : cells) CHECK(std::abs(x) + std::abs(y) + std::abs(z) <= 2);
}

TEST_CASE("EisenScript's strokes stay thin in a stretched box") {
  const auto size_of = [](const std::string& part) -> Vec3 {
    return derive("{ s 8 1 16 } " + part, 5, {}, 1, "t.es").root()->summary().box.sizes();
  };
  CHECK(size_of("line").isApprox(Vec3(8, 0.03, 0.03), 1e-5));
  CHECK(size_of("dot").isApprox(Vec3::Constant(0.12), 1e-3));
  CHECK(size_of("grid").isApprox(Vec3(8.03, 1.03, 16.03), 1e-5));
}

TEST_CASE("EisenScript's rotation alone leaves the framing to the viewer") {
  const auto wishes = [](const std::string& text) {
    return derive(text + " box", 5, {}, 1, "t.es").stream().view.wishes;
  };
  CHECK(wishes("").empty());
  CHECK(wishes("set rotation [1 0 0 0 0 1 0 -1 0]") == oni::Names{"up=0,0,1"});
  CHECK(std::ranges::count(wishes("set scale 2"), "camera=0,0,10,0,0,0") == 1);
}

}  // namespace collage_test
