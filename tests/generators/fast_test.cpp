// Each fast path against the plain way to the same result.
#include "tests/unit.hpp"

#include "generators/collage/collage.hpp"
#include "generators/kit/packing.hpp"
#include "generators/kit/rewriting/packed_word.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "tests/generators/run.hpp"

namespace fast_paths_test {

using kit::Placed;

/// Each is large enough to be cut into many pieces.
const std::map<std::string, std::string> large = {
    {"chance.es",
     "set maxobjects 60000\n5 * { ry 72 } r\nrule r w 9 { box { y 1 rz 7 hue 3 } r }\n"
     "rule r { { rz 30 } r { s 0.9 color random } r { x 1 } sphere }\n"},
    {"shared.es",
     "r\nrule r md 6 { 3 * { x 2 rz 40 } r { s 0.5 } t }\nrule r md 6 { 2 * { y 2 } r box }\n"
     "rule t { 13 * { z 1 hue 9 } box }\nset maxobjects 40000\n"},
    {"chance.collage",
     "generators.regularTreeGrammar(\"g\"): ({S}, {p:2, q:2, b:0},\n"
     "{S -> p[S, S] weight 50, S -> q[S, S] weight 50, S -> b}, S)\n"
     "applications.pictures3D.collageAlgebra(\"a\"): {constants {depth = 16}, parts {b = "
     "cube{1, 1, 1}},\noperations {p = <scale(.5), translate(1, 0, 0)>, q = <rotate(0, 0, 1, 9), "
     "translate(0, 1, 0)>}}"},
    {"chance.lsys",
     "axiom: A(1)\ndepth: 15\nA(s) -> F(s)[+(30)A(s * 0.8)][-(20)/A(s * 0.9)] : 0.6\n"
     "A(s) -> !F(random(1, 2))[&A(s * 0.7)]^A(s) : 0.4\n"},
    {"shared.lsys", "axiom: A\ndepth: 13\nA -> F[+A]B[-A]\nA -> F[&A][^A]\nB -> F/B\n"},
    {"context.lsys",
     "axiom: F(1)A\ndepth: 15\n#ignore + -\nF(a) < F(x) -> F((a + x) / 2)\n"
     "F(a) < A -> F(a * 0.9)[+A][-A]\nF(a) < A -> F(a)F(1)[+A]A\n"}};

TEST_CASE("any number of threads sends the very same commands", "[threads]") {
  const auto& entry = *std::next(large.begin(), GENERATE(range(0, int(large.size()))));
  const test::Folder folder;
  const std::string file = folder.write(entry.first, entry.second);
  const auto sent = [&](const char* threads) {
    const test::Run run = test::generate({file, "--threads", threads}, [&](kit::Session& session) {
      file.ends_with(".lsys") ? lsystem::run(session, false) : collage::run(session, {});
    });
    CHECK(run.count<oni::CreateMany>() > 2);
    std::string all;
    for (const oni::Command& command : run.commands) all += oni::to_text(command);
    return all;
  };
  INFO(file);
  const std::string plain = sent("1");
  for (const char* threads : {"2", "7"}) CHECK(bool(sent(threads) == plain));
}

TEST_CASE("a fault is the same for any number of threads", "[threads]") {
  const test::Folder folder;
  const std::string file =
      folder.write("g.lsys",
                   "axiom: A(1)\ndepth: 16\nA(n) -> F(1 / (n - 60000))[A(2 * n)][A(2 * n + 1)]\n"
                   "A(n) -> F(1 / (n - 60000))[+A(2 * n)][A(2 * n + 1)]\n");
  const std::string threads = GENERATE("1", "5");
  CHECK_THROWS_WITH(test::generate({file, "--threads", threads},
                                   [](kit::Session& session) { lsystem::run(session, false); }),
                    Catch::Contains("not a finite number"));
}

kit::Affine any_map(kit::Random& random) {
  kit::Affine map = kit::Affine::Identity();
  for (int i = 0; i < 12; ++i) map.data()[i] = random.uniform(-3, 3);
  return map;
}

TEST_CASE("vector code composes as Eigen does") {
  kit::Random random(1);
  const kit::Affine outer = any_map(random);
  std::vector<Placed> parts(GENERATE(1, 2, 7, 64));
  for (Placed& part : parts) part.transform = any_map(random);
  std::vector<kit::PackedMatrix> products(parts.size());
  kit::compose_to_single(outer, parts, products.data());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const kit::Affine plain = outer * parts[i].transform;
    CHECK(kit::compose(outer, parts[i].transform).isApprox(plain, 1e-14));
    CHECK(products[i].isApprox(plain.matrix().topRows<3>().cast<float>(), 1e-7F));
  }
}

TEST_CASE("a batch keeps the place and colour of parts that take turns in every way") {
  kit::Random random(2);
  std::map<long, scene::Colour> wanted;
  const test::Run run = test::generate({}, [&](kit::Session& session) {
    session.show([&] {
      for (long i = 0; i < 20'000; ++i) {
        const long x = random.below(9) == 0 ? i + 3'000'000'000 : i;
        const scene::Colour colour(float(i % 256) / 255, 0, 1, 1);
        const bool painted = random.below(3) > 0;
        if (painted) wanted[x] = colour;
        session.place({random.below(2) == 0 ? kit::cube : kit::sphere,
                       scene::translation(kit::Vec3(double(x), 0, 0)),
                       painted ? kit::Paint::solid(colour) : kit::Paint{}});
      }
    });
  });
  const std::vector<test::Part> parts = run.parts();
  CHECK(parts.size() == 20'000);
  CHECK(std::ranges::count_if(parts, [&](const test::Part& part) {
          const auto found = wanted.find(std::lround(part.transform.translation().x()));
          return found != wanted.end() && (found->second - part.colour).abs().maxCoeff() < 1e-3;
        }) == std::ssize(wanted));
}

TEST_CASE("a packed word holds what a vector of modules does") {
  using Word = kit::rewriting::PackedWord<float, 20>;
  using Plain = std::vector<std::pair<char32_t, std::vector<float>>>;
  kit::Random random(3);
  const auto extend = [&](Word& word, Plain& plain) {
    for (auto left = random.below(9000); left > 0; --left) {
      std::vector<float> values(random.below(2) == 0 ? random.below(3) : random.below(21));
      for (float& value : values) value = float(random.uniform());
      const auto symbol = char32_t(random.below(70'000));
      word.push_back({symbol, std::uint32_t(values.size()), values.data()});
      plain.emplace_back(symbol, values);
    }
  };
  Word word;
  Plain plain;
  for (int round = 0; round < 60; ++round) {
    extend(word, plain);
    Word more;
    extend(more, plain);
    word.append(more);
    plain.resize(plain.size() - random.below(std::min<std::size_t>(plain.size(), 3000) + 1));
    word.truncate(plain.size());
  }
  const Word copy = word;
  Plain found;
  for (std::size_t i = 0; i < copy.size(); ++i) {
    const auto values = copy[i].parameters();
    found.emplace_back(copy[i].symbol, std::vector(values.begin(), values.end()));
  }
  CHECK(bool(found == plain));
}

TEST_CASE("compiled arithmetic gives the bits that C++ does") {
  const double x = 0.3;
  const double y = -7.1;
  const std::map<std::string, double> formulas = {{"x * 0.7", x * 0.7},
                                                  {"0.7 * x * 3", 0.7 * x * 3},
                                                  {"-x * y", -x * y},
                                                  {"2 - -x", 2 + x},
                                                  {"1 / x * 3", 1 / x * 3},
                                                  {"y / (x * 3)", y / (x * 3)},
                                                  {"-(x + y) * 2", -(x + y) * 2},
                                                  {"x - (y - 1)", x - (y - 1)},
                                                  {"max(x, y) * 3", x * 3},
                                                  {"2 * (3 * y)", 2 * (3 * y)},
                                                  {"(1 + x) * y", (1 + x) * y},
                                                  {"-x ^ 2", -std::pow(x, 2)}};
  for (const auto& [text, value] : formulas) {
    INFO(text);
    const test::Folder folder;
    const std::string file = folder.write(
        "g.lsys",
        fmt::format("axiom: A(0.3, -7.1)\ndepth: 1\nA(x, y) : ({}) == {} -> F\n", text, value));
    CHECK(test::generate({file}, [](kit::Session& session) { lsystem::run(session, false); })
              .parts()
              .size() == 1);
  }
}

}  // namespace fast_paths_test
