#include "generators/lsystem/cpfg/derivation.hpp"
#include "generators/lsystem/cpfg/preprocessor.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "tests/generators/run.hpp"
#include "tests/unit.hpp"

namespace cpfg_test {

using namespace lsystem::cpfg;
using scene::Vec3;
using Files = std::map<std::string, std::string>;

std::string model(const std::string& body) { return "Lsystem: 1\n" + body + "\nendlsystem\n"; }

/// After so many steps, and with `drawn` after the homomorphism.
std::string word(const std::string& body, int steps, bool drawn = false) {
  const test::Folder folder;
  std::string text;
  test::generate({}, [&](kit::Session& session) {
    const Model read(preprocess(folder.write("a.l", model(body))));
    Derivation derivation(read, {}, nullptr, session);
    derivation.advance_to(steps, steps);
    const Reader spell = [&](const Word::Module& module, std::span<float>) {
      text += char(module.symbol);
      for (const float value : module.parameters()) text += fmt::format("({:g})", value);
    };
    for (std::size_t i = 0; i < derivation.word().size() && !drawn; ++i)
      spell(derivation.word()[i], {});
    if (drawn) derivation.interpret(spell);
  });
  return text;
}

test::Run show(const std::string& text, const Files& more = {},
               std::vector<std::string> arguments = {}) {
  const test::Folder folder;
  for (const auto& [name, content] : more) folder.write(name, content);
  arguments.push_back(folder.write("a.l", text));
  return test::generate(arguments, [](kit::Session& session) { lsystem::run(session, false); });
}

Vec3 corner(const test::Run& run, const std::string& end) {
  return {run.stats.at("turtle_x" + end), run.stats.at("turtle_y" + end),
          run.stats.at("turtle_z" + end)};
}

/// Where a single stroke from the origin ends.
Vec3 tip(const std::string& axiom, const std::string& view = "") {
  const auto run = show(model("Axiom: " + axiom), {{"a.v", "angle increment: 90\n" + view}});
  return corner(run, "min") + corner(run, "max");
}

double area_of(const test::Run& run) {
  double area = 0;
  for (const test::Part& part : run.parts()) {
    const scene::Mesh& mesh = *part.shape->mesh();
    for (const auto& triangle : mesh.triangles)
      area += (scene::cofactors(part.transform.linear()) * mesh.area_of(triangle)).norm();
  }
  return area;
}

TEST_CASE("cpfg: the preprocessor") {
  CHECK(word("#define N 2 // two\n#define SQ(x) ((x)*(x))\nAxiom: A(SQ(N+1)) /* a\n b */ B", 0) ==
        "A(9)B");
  CHECK(word("#define A B\n#define B A\nAxiom: A B", 0) == "AB");
  CHECK(word("#define X 2\n#if X > 2\nAxiom: A\n#elif defined(X) && !defined Y\nAxiom: B\n"
             "#else\nAxiom: C\n#endif",
             0) == "B");
  CHECK(word("Axiom: #(1)\n#(w) --> #(w*2)", 2) == "#(4)");
  CHECK(
      show("#define N 1\n" + model("Axiom: F(N)"), {}, {"--set", "N=5"}).stats.at("turtle_ymax") ==
      5);
}

TEST_CASE("cpfg: operators and statements") {
  CHECK(word("Axiom: A(2^3^2, -2^2, 7.9%3, 5/0, 1<2&&2<1, trunc(2.6), sin(30), 0?1:2)", 0) ==
        "A(64)(4)(1)(5)(0)(3)(0.5)(2)");
  CHECK(
      word("define: {array a[2][2]={1,2,3,4};}\nStart: {n=0;}\nStartEach: {n=n+1;}\nAxiom: A\n"
           "A : {s=0; i=0; while (i<4) {s=s+i; i=i+1;}} n==2 {if (s>5) {a[0][1]=s;} else {s=0;}}\n"
           "\t--> B(a[0][1], a[1][0], a[9][9])",
           2) == "B(6)(3)(4)");
  // The first number of POSIX's generator after srand48(0).
  CHECK(word("Axiom: A(ran(1))", 0) == "A(0.170828)");
}

TEST_CASE("cpfg: the other spellings of its own parser") {
  CHECK(word("Start: {n=0;}\nStart Each: {n=n+1;}\nEnd Each: {n=n*2;}\nAxiom: A\n"
             "/* a rule */ A : n <> 1\n\t--> B(n)",
             2) == "B(3)");
  CHECK(show(model("derivationlength: 3\nAxiom: F(Z + GetDerivationLength())"))
            .stats.at("turtle_ymax") == 6);
  const std::string cut = model("Axiom: F[F%F]F");
  CHECK(show(cut).stats.at("strokes") == 4);
  CHECK(show(cut, {{"a.v", "interpretation past %: off"}}).stats.at("strokes") == 3);
  CHECK(tip("@Di@Di@DdF", "initial scale: 5\nscale multiplier: 2").y() == Approx(10));
}

TEST_CASE("cpfg: a sub-L-system's scale applies to widths too") {
  const auto parts =
      show(model("Axiom: #(2)F?(2,0.5)F#(4)fF$F") + "Lsystem: 2\nAxiom: A\nendlsystem",
           {{"a.v", "line style: cylinder"}})
          .parts();
  std::multiset<double> radii;
  for (const test::Part& part : parts) radii.insert(part.transform.linear().col(0).norm());
  CHECK(radii == std::multiset<double>{0.5, 1, 1, 2});
}

TEST_CASE("cpfg: rules") {
  CHECK(word("Axiom: A(1)A(1,2)\nA(x) --> B\nA(x) --> C", 1) == "BA(1)(2)");
  CHECK(word("Axiom: ABAAB\nAB --> C\nA --> *", 1) == "CC");
  CHECK(word("ignore: +\nAxiom: b[+a]a[c]a\nb < a --> b", 1) == "b[+b]b[c]a");
  CHECK(word("Axiom: A[B(1)C]B(2)\nA > [B(x)=]B(y) --> A(x+y)", 1) == "A(3)[B(1)C]B(2)");
  CHECK(word("Axiom: A[BC]D\nA > [B]D --> E", 1) == "A[BC]D");
  CHECK(word("ring lsystem\nAxiom: BBA\nA < B --> A\nA --> B", 1) == "ABB");
  CHECK(word("Axiom: a[bXc]d\nX --> %", 1) == "a[b%c]d");
  CHECK(word("Axiom: a[bXc]d\nX --> %", 2) == "a[b]d");
  CHECK(word("Axiom: A?(2,1)A$A\nA --> B\nendlsystem\nLsystem: 2\nAxiom: A\nA --> C", 1) ==
        "B?(2)(1)C$B");
  const std::string many =
      word("seed: 3\nAxiom: " + std::string(1600, 'A') + "\nA --> B : 1\nA --> C : 3", 1);
  CHECK(double(std::ranges::count(many, 'B')) == Approx(400).margin(70));
}

TEST_CASE("cpfg: a decomposition stays, and a homomorphism is only drawn") {
  const std::string rules = "maximum depth: 2\nA(n) : n>0 --> FA(n-1)";
  CHECK(word("Axiom: A(5)\ndecomposition\n" + rules, 0) == "A(5)");
  CHECK(word("Axiom: A(5)\ndecomposition\n" + rules, 2) == "FFFFA(1)");
  CHECK(word("Axiom: A(5)\nhomomorphism\n" + rules, 2) == "A(5)");
  CHECK(word("Axiom: A(5)\nhomomorphism\n" + rules, 2, true) == "FFA(3)");
}

TEST_CASE("cpfg: the turtle") {
  const auto [axiom, x, y, z] =
      GENERATE(table<std::string, double, double, double>({{"F", 0, 1, 0},
                                                           {"+F", -1, 0, 0},
                                                           {"&F(2)", 0, 0, -2},
                                                           {"/+F", 0, 0, -1},
                                                           {"|G", 0, -1, 0},
                                                           {"@R(3,4,0)F(5)", 3, 4, 0},
                                                           {"-/(25)@v+F", 0, 0, -1},
                                                           {"@Ds(3)@Di(2)F", 0, 6, 0}}));
  INFO(axiom);
  CHECK((tip(axiom) - Vec3(x, y, z)).norm() < 1e-6);
}

TEST_CASE("cpfg: tropisms and queries") {
  CHECK(tip("-F", "tropism: T: 0 1 0 E: 0.3").y() == Approx(std::sin(0.3)));
  CHECK(tip("_(0.3)-FF", "tropism direction: 0,2,0").y() == Approx(0.3));
  const auto run =
      show(model("derivation length: 20\nAxiom: A?P(0,0)\nA > ?P(x,y) : y<4.5 --> FA"));
  CHECK(run.stats.at("strokes") == 5);
  CHECK(run.stats.at("modules") == 8);
}

TEST_CASE("cpfg: functions, tubes and patches have their exact shapes") {
  const std::string line = "points: 4\n0 0\n0.3333333 1\n0.6666667 2\n1 3\n";
  CHECK(show(model("Axiom: F(func(RISE, 0.4))"),
             {{"a.v", "function set: f.fset"}, {"f.fset", "name: RISE\n" + line}})
            .stats.at("turtle_ymax") == Approx(1.2).margin(0.004));
  // Pappus: a quarter of a ring has the area of a straight tube of its length.
  const auto bend = show(model("Axiom: @!(64)#(0.2)@Gt(1.1716,1.1716)@Gs f-(90)f@Ge(32)"));
  CHECK(area_of(bend) == Approx(0.2 * std::numbers::pi * std::numbers::pi / 2).epsilon(0.002));
  const auto band = show(model("Axiom: @#(1)#(2)@Gs f(5)@Ge"),
                         {{"a.v", "contour: 1 c.con"}, {"c.con", "type: or\n-2 0 0 3\n2 0 0 3\n"}});
  CHECK(area_of(band) == Approx(20));
  std::string square =
      "0 3 0 3 0 0\nCONTACT POINT X: 0 Y: 0 Z: 0\nEND POINT X: 0 Y: 3 Z: 0\n"
      "HEADING X: 0 Y: 1 Z: 0\nUP X: 0 Y: 0 Z: 1\nSIZE: 3\nPatch\nTOP COLOR: 0\n";
  for (int y = 0; y < 4; ++y) square += fmt::format("0 {0} 0  1 {0} 0  2 {0} 0  3 {0} 0\n", y);
  const auto sheets =
      show(model("Axiom: ~s~s(1,2,1)"), {{"a.v", "surface: s s.s 2"}, {"s.s", square}});
  CHECK(area_of(sheets) == Approx(12));
  CHECK(corner(sheets, "max").y() == Approx(6));
}

TEST_CASE("cpfg: colours and widths") {
  const auto parts =
      show(model("Axiom: ;(1)#(0.5)F;@O(2)"),
           {{"a.v", "line style: cylinder"}, {"a.map", std::string("\0\0\0\xff\0\0\0\0\xff", 9)}})
          .parts();
  REQUIRE(parts.size() == 2);
  CHECK(parts[0].colour.isApprox(scene::Colour(1, 0, 0, 1)));
  CHECK(parts[0].transform.linear().col(0).norm() == Approx(0.25));
  CHECK(parts[1].colour.isApprox(scene::Colour(0, 0, 1, 1)));
}

TEST_CASE("cpfg: what cannot run is refused with its cause") {
  std::string bomb = "#define M0 FFFFFFFF\n";
  for (int i = 0; i < 40; ++i) bomb += fmt::format("#define M{} M{} M{}\n", i + 1, i, i);
  const auto [text, cause] = GENERATE_COPY(table<std::string, std::string>(
      {{"#include <lpfgall.h>\nmodule A(float);", "LPFG"},
       {"Axiom: A\nproduction:\nA --> F\nendlsystem", "L-Py"},
       {model("Axiom: ?E(0)"), "environment program"},
       {model("Start: {while (1) {}}\nAxiom: A"), "a.l:2:9: error: this loop"},
       {"#include \"a.l\"\n" + model("Axiom: A"), "more than 100 files"},
       {bomb + model("Axiom: M40"), "larger than 8 MiB"},
       {model("Axiom: A\nhomomorphism\nmaximum depth: 99\nA --> AA"), "too often"},
       {model("Axiom: F(func(1, 0))"), "no function 1"},
       {model("/* two\nlines */\nAxiom: F(sinn(1))"), "a.l:4:10"},
       {model("Axiom: A\nA -> F"), "'-->'"}}));
  CHECK_THROWS_WITH(show(text, {}, {"--max-parts", "100"}), Catch::Contains(cause));
}

}  // namespace cpfg_test
