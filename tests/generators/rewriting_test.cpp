#include "generators/chaincode/chaincode.hpp"
#include "generators/kit/key.hpp"
#include "generators/kit/rewriting/reader.hpp"
#include "generators/kit/rewriting/word.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "generators/nifs/nifs.hpp"
#include "tests/generators/run.hpp"
#include "tests/unit.hpp"

namespace rewriting_test {

using scene::Vec3;

test::Run derive(const std::string& name, const std::string& text,
                 std::vector<std::string> arguments = {}) {
  const test::Folder folder;
  arguments.push_back(folder.write(name, text));
  return test::generate(arguments, [&](kit::Session& session) {
    if (name.ends_with(".chain")) return chaincode::run(session, false);
    name.ends_with(".def") ? nifs::run(session, "") : lsystem::run(session, false);
  });
}

std::vector<test::Part> rods(const std::string& text, std::vector<std::string> arguments = {}) {
  return derive("a.lsys", text, std::move(arguments)).parts();
}

std::string word(const std::string& text, int depth) {
  const test::Folder folder;
  std::string spelled;
  test::generate({}, [&](kit::Session& session) {
    const kit::rewriting::GrammarFile file(folder.write("a.lsys", text),
                                           {"angle", "length", "stretch"}, session);
    for (const auto& module : derive_word(file.system, file.depth(depth), session))
      spelled += spell(module, file.system);
  });
  return spelled;
}

double width_of(const test::Part& rod) { return 2 * rod.transform.linear().col(0).norm(); }
double length_of(const test::Part& rod) { return rod.transform.linear().col(1).norm(); }

double extent_of(const std::vector<test::Part>& parts) {
  scene::Box box;
  for (const test::Part& part : parts)
    box.extend(part.transform.translation()).extend(part.transform * Vec3::UnitY());
  return box.sizes().maxCoeff();
}

TEST_CASE("a key keeps every bit of a number, and 11 digits of a size") {
  const auto exact = [](double x) { return kit::Key().add(x).bytes; };
  const auto size = [](double x) { return kit::Key().add_size(x).bytes; };
  CHECK(exact(1e12) != exact(1e12 + 1));
  CHECK(exact(1e-20) != exact(2e-20));
  CHECK(exact(0.0) == exact(-0.0));
  CHECK(size(0.1 * 0.2 * 0.3) == size(0.3 * 0.2 * 0.1));
  CHECK(size(1e-20) != size(2e-20));
  const auto metric = [](double thin) {
    return kit::Key().add_metric(scene::Mat3(Vec3(1, 1, thin).asDiagonal())).bytes;
  };
  CHECK(metric(1e-16) != metric(1e-20));
}

TEST_CASE("modules that a rule tells apart are not shared") {
  CHECK(rods("axiom: A(1e12) A(1e12 + 1)\ndepth: 1\nA(x) : x % 2 == 0 -> F\nA(x) -> FFF").size() ==
        4);
  CHECK(rods("axiom: A(1e-20) A(0)\ndepth: 1\nA(x) : x > 0 -> F\nA(x) -> FFF").size() == 4);
  CHECK(rods("axiom: A(0.1 + 0.2) A(0.3)\ndepth: 1\nA(x) : x > 0.3 -> F\nA(x) -> FFF").size() == 4);
  const auto scaled = rods("axiom: [@(1e-20)A] @(3e-20)A\nwidth: 1\ndepth: 1\nA -> @(1e20)F");
  REQUIRE(scaled.size() == 2);
  CHECK(length_of(scaled[0]) + length_of(scaled[1]) == Approx(4));
}

TEST_CASE("tiny polygons keep their shapes") {
  const auto faces = rods("axiom: {f-f-f-f} {f-(120)f-(120)f}\nlength: 1e-9");
  REQUIRE(faces.size() == 2);
  CHECK(faces[0].shape->mesh()->triangles.size() + faces[1].shape->mesh()->triangles.size() == 3);
}

TEST_CASE("products of parameters are still shared at depth 30") {
  const auto run = derive(
      "a.lsys", "axiom: A(1, 1)\nA(l, w) -> !(w) F(l) [+A(l * 0.6, w * 0.7)] A(l * 0.9, w * 0.7)",
      {"--depth", "30"});
  CHECK(run.root()->summary().parts == (1 << 30) - 1);
  CHECK_THROWS_WITH(rods("axiom: A(1)\nA(x) -> F[+A(2*x)][-A(2*x+1)]", {"--depth", "30"}),
                    Catch::Contains("depth 25 fits"));
}

TEST_CASE("a system is read however it is spelled") {
  const std::string text =
      GENERATE("axiom: A\ndepth: 2\nA -> F[+A]\nF -> FF",
               "axiom = A\niterations = 2\nA=F[+A]\nF=FF", "n=2, δ=22.5°\nA\nA → F[+A]\nF → FF",
               "n = 2 δ = 30◦\nω : A\np1 : A → F\n   [+A]\np2 : F → FF",
               "variables : A F\nconstants : + [ ]\nstart : A {the first word}\n"
               "rules : (A → F[+A]), (F → FF)\nangle : 30°\nn : 2",
               "Axiom: A\nOrder: 2\nRules: A=F[+A];F=FF;",
               "Premise A\nGenerations 2\nRule 1 A=F[+A]\nRule 2: F=FF",
               "Axiom: A\nn=2\nProduction rules:\nA ↦ F[+A]\nF => FF",
               "axiom: \"A\"\nn=2\n\"A\": \"F[+A]\",\nF: FF",
               "// A twig\naxiom: A // the bud\ndepth: 2\nA -> F[+A] // Fork\n/*grow*/ F ::= FF",
               "axiom: A; depth: 2; A -> F[+A]; F -> FF",
               "A small twig\naxiom = (A)\nn=2\n1. A -> F[+A]  ; Fork here\n2) F -> FF",
               "- Axiom: A\n- Rules:\n  - A → F[+A]\n  * F → FF\n• Iterations: 2",
               "V = {A, F}\nω = A\nP = {A → F[+A], F → FF}\nn = 2\nHere F means draw forward.",
               "n=2\nω: A\np₁: A → F[+A]\np_2 : F → FF",
               "axiom = \"A\"\nrules = {'A': 'F[+A]', 'F': 'FF'}\niterations = 2",
               "{\n \"axiom\": \"A\",\n \"rules\": {\n  \"A\": \"F[+A]\",\n  \"F\": \"FF\"\n },\n"
               " \"iterations\": 2\n}");
  INFO(text);
  CHECK(word(text, 0) == "FF[+F[+A]]");
}

TEST_CASE("what looks like a comment may be symbols") {
  CHECK(word("axiom: F // F", 0) == "F//F");
  CHECK(word("axiom: A\nA -> F // B [// AB]\nB -> F", 1) == "F//B[//AB]");
  CHECK(word("axiom: A(2)\nA(w) -> F#(w * 2)F #(twice as wide)", 1) == "F#(4)F");
  CHECK(word("axiom: F[#F]#Fork", 0) == "F[#F]");
  CHECK(word("axiom: A\nA -> F;B,<\"[F]\">", 1) == "F;B,<\"[F]\">");
}

TEST_CASE("what looks like a list may be rules") {
  CHECK(word("axiom: -*A\n- -> +\n* -> B\n* < A -> C", 1) == "+BC");
  CHECK(word("axiom: P\nP = {F}\nF = F ; F", 2) == "{F;F}");
}

TEST_CASE("typeset signs are commands, and an angle with π is in radians") {
  CHECK(word("axiom: ∼Lˆ∣", 0) == "~L^|");
  const auto bent = rods("axiom: +F\nangle: 2π/3");
  CHECK((bent[0].transform * Vec3::UnitY()).y() == Approx(-0.5));
}

TEST_CASE("a constant that cannot be worked out is a fault only where its rule applies") {
  const std::string rules = "#define k 0\nA : k > 0 -> F(1 / k)\nB -> F(1 / k)\naxiom: ";
  CHECK(word(rules + "A", 1) == "A");
  CHECK_THROWS_WITH(word(rules + "B", 1), Catch::Contains("a.lsys:3:8"));
}

TEST_CASE("a word that is held whole keeps every parameter, and contexts keep their order") {
  std::string axiom;
  std::string expected;
  for (int i = 0; i < 40; ++i) {
    axiom += fmt::format("A({0},1,2,3,4,-{0}.5)é(7)B", i);
    expected += fmt::format("A({0},1,2,3,4,-{0}.5)é(7)B({0},-{0}.5,7)", i);
  }
  CHECK(word("axiom: " + axiom + "\nA(a,b,c,d,e,f) é(g) < B -> B(a,f,g)", 1) == expected);
}

TEST_CASE("a rule's left side makes a name one symbol") {
  CHECK(word("axiom: stem\nstem -> F [ + stem ] stem", 2) == "F[+F[+stem]stem]F[+stem]stem");
  CHECK(word("axiom: bud(2)\nbud(x) : x > 0 -> F bud(x - 1)", 3) == "FFbud(0)");
  CHECK(word("axiom: sap tip\nsap < tip -> F\nsap -> sap\ntip -> tip", 1) == "sapF");
  CHECK(rods("ω: Fl\nFl → Fl+Fr\nFr → Fl-Fr").size() == 8);
  // Were `leaf` four symbols, its f would leave a gap.
  CHECK(extent_of(rods("axiom: stem\ndepth: 1\nstem -> F leaf F")) == Approx(2));
}

TEST_CASE("a weight is found wherever it stands") {
  const std::string rules = GENERATE("F : 0.25 -> A\nF : 0.75 -> B", "F : 1 -> A\nF : 3 -> B",
                                     "F (0.25) -> A\nF (3/4) -> B", "p1 : F .25→ A\np2 : F .75→ B",
                                     "F -(25%)-> A\nF -(75%)-> B", "F -> A (0.25)\nF -> B (0.75)",
                                     "F=A:0.25\nF=B:0.75", "F : 0.25 -> A");
  INFO(rules);
  // Four standard deviations of the binomial distribution.
  CHECK(double(std::ranges::count(word("axiom: " + std::string(1600, 'F') + "\n" + rules, 1),
                                  'A')) == Approx(400).margin(70));
}

TEST_CASE("random numbers follow their distributions, the place and the seed") {
  const auto lengths = [](const std::string& formula, const std::string& seed) {
    std::vector<double> all;
    for (const auto& rod : rods("axiom: A\ndepth: 13\ntables: 1* 2\ntable 1:\nA -> AA\ntable 2:\n"
                                "A -> [F(" +
                                    formula + ")]",
                                {"--seed", seed}))
      all.push_back(length_of(rod));
    return Eigen::ArrayXd(Eigen::ArrayXd::Map(all.data(), std::ssize(all)));
  };
  const Eigen::ArrayXd even = lengths("random(2, 4)", "1");
  CHECK(even.minCoeff() == Approx(2).margin(0.005));
  CHECK(even.maxCoeff() == Approx(4).margin(0.005));
  CHECK((even - 3).square().mean() == Approx(1.0 / 3).margin(0.015));
  CHECK((even == lengths("random(2, 4)", "1")).all());
  CHECK(!(even == lengths("random(2, 4)", "2")).all());
  const Eigen::ArrayXd bell = lengths("normal(20, 2)", "1");
  CHECK(bell.mean() == Approx(20).margin(0.1));
  CHECK(((bell - 20).abs() < 2).cast<double>().mean() == Approx(0.6827).margin(0.02));
  CHECK((lengths("5 + rand(1) - rand(1)", "1") - 5).square().mean() ==
        Approx(1.0 / 6).margin(0.01));
}

TEST_CASE("widths that are not given are fitted to the drawing") {
  const auto plant = rods("axiom: A\ndepth: 7\nangle: 22\nA -> F[-A]F[+A]-A\nF -> FF");
  const double height = extent_of(plant);
  CHECK(std::ranges::all_of(plant, [&](const test::Part& rod) {
    return width_of(rod) > height / 400 && width_of(rod) < height / 50;
  }));
  const auto curve = rods("depth: 4\naxiom: F(1)\nF(s) -> F(s/3)+F(s/3)-F(s/3)-F(s/3)+F(s/3)");
  CHECK(width_of(curve[0]) < 0.5 / 81);
  CHECK(width_of(curve[0]) > 1.0 / 400);
  const std::string koch = "K {\nAngle 6\nAxiom F\nF=F+F--F+F\n}";
  CHECK(width_of(derive("a.l", koch, {"--depth", "6"}).parts()[0]) > 729.0 / 400);
  CHECK(width_of(derive("a.l", koch, {"--depth", "2"}).parts()[0]) == Approx(0.25));
  const auto path = derive("a.chain", "axiom: e\ndepth: 10\ne -> ee").parts();
  CHECK(length_of(path[0]) > 1024.0 / 400);
}

TEST_CASE("widths in a pen's units keep their proportions, and given ones stay") {
  const std::string tree =
      "depth: 4\naxiom: A(1,10)\nA(l,w) -> !(w)F(l)[&(40)A(l*0.7,w*0.7)]A(l*0.9,w*0.7)";
  const auto by_width = [](const std::vector<test::Part>& parts) {
    const auto [least, most] = std::ranges::minmax(parts, {}, width_of);
    return std::pair(width_of(least), width_of(most));
  };
  const auto [twig, trunk] = by_width(rods(tree));
  CHECK(trunk < extent_of(rods(tree)) / 10);
  CHECK(twig / trunk == Approx(0.343));
  CHECK(by_width(rods("width: 1\n" + tree)).second == Approx(10));
  CHECK(by_width(rods("axiom: F\ndepth: 10\nwidth: 0.01\nF -> FF")).second == Approx(0.01));
  CHECK(by_width(rods("axiom: F\ndepth: 2\nF -> F+F-F")).second == Approx(0.2));
}

TEST_CASE("a plant that counts its colours up has green leaves") {
  for (const auto& leaf : rods("axiom: A\ndepth: 6\nA -> f['''{-f+f+f-|-f+f+f}]'A"))
    CHECK(leaf.colour[1] > leaf.colour[0] + 0.15);
}

TEST_CASE("where nothing draws, letters do") {
  CHECK(rods("axiom: A\ndepth: 4\nA -> B+A+B\nB -> A-B-A").size() == 81);
  CHECK(rods("axiom: A\ndepth: 1\ndraws: B\nA -> B+A+B").size() == 2);
}

TEST_CASE("other turtles' commands") {
  CHECK(extent_of(rods("axiom = F>F<F\nlength factor = 3")) == Approx(5));
  CHECK(extent_of(rods("Premise: F\"(0.5)FH")) == Approx(1.75));
  const auto steps = rods("Axiom: AGB\nLeft angle: 30\nStep length (px): 10");
  CHECK(steps.size() == 2);
  CHECK(extent_of(steps) == Approx(30));
}

TEST_CASE("a chain code visits the sums of its moves") {
  std::set<std::array<double, 3>> cells;
  for (const auto& cube : derive("a.chain", "axiom: A\ndepth: 2\nA -> enAu").parts()) {
    const Vec3 at = cube.transform.translation();
    cells.insert({at.x(), at.y(), at.z()});
  }
  CHECK(cells == std::set<std::array<double, 3>>{
                     {0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {2, 1, 0}, {2, 2, 0}, {2, 2, 1}, {2, 2, 2}});
}

TEST_CASE("a network tells very flat pieces apart") {
  // Stretched back, the two boxes are 1e3 and 1e1 thick, and only the first reaches the size.
  const auto run = derive("a.def", R"(NIFS(f) { OPTSIZE = 100;
    NODE(a) { PARTS { cuboid(1, 1, 1, 1, 0, 0, 1); } EDGES { (scale(1, 1, 1e11), b); } }
    NODE(b) { PARTS { } EDGES { (scale(1, 1, 1e-8), c); (scale(1, 1, 1e-10), c); } }
    NODE(c, out) { PARTS { } EDGES { } } } MAIN { f(2); })");
  CHECK(run.parts().size() == 1);
}

}  // namespace rewriting_test
