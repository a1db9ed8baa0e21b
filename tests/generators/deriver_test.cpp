#include "generators/kit/deriver.hpp"

#include "tests/unit.hpp"

#include "tests/generators/run.hpp"

namespace deriver_test {

/// With n steps left, a row of 2^n cubes at x = 0, 1, 2 and so on. Above `chance` steps, each
/// half is also lifted by a random height.
struct Doubling {
  using State = int;
  int chance = 1000;
  std::size_t expansions = 0;

  bool is_shareable(int steps) const { return steps <= chance; }
  static kit::Key key(int steps) { return kit::Key().add(steps); }
  void expand(int steps, kit::Random random, kit::Expansion<int>& out) {
    ++expansions;
    if (steps == 0) return out.parts.push_back({kit::cube});
    for (const double x : {0.0, std::ldexp(1, steps - 1)})
      out.calls.push_back(
          {steps - 1, scene::translation({x, steps > chance ? random.uniform() : 0, 0})});
  }
};

test::Run derived(Doubling& rules, int steps, const std::vector<std::string>& options = {}) {
  return test::generate(options, [&](kit::Session& session) {
    kit::Deriver deriver(session, rules);
    session.show_steps(steps, [&](int step) { deriver.place(step); });
  });
}

/// The height of each cube, by its place in the row.
std::map<double, double> heights(const test::Run& run) {
  std::map<double, double> found;
  for (const test::Part& part : run.parts())
    CHECK(found.emplace(part.transform.translation().x(), part.transform.translation().y()).second);
  return found;
}

TEST_CASE("what is free of chance is expanded once for each state") {
  Doubling rules;
  const test::Run run = derived(rules, 40);
  CHECK(rules.expansions == 41);
  CHECK(run.count<oni::CombPrim>() <= 42);
  CHECK(run.root()->summary().parts == std::ldexp(1, 40));
}

TEST_CASE("sharing goes on below a random top") {
  Doubling rules{.chance = 3};
  const auto row = heights(derived(rules, 6));
  CHECK(rules.expansions == (1 + 2 + 4) + 4);
  REQUIRE(row.size() == 64);
  for (int x = 1; x < 64; ++x) CHECK((row.at(x) == row.at(x - 1)) == (x % 8 != 0));
}

TEST_CASE("chance follows the seed, and not the shard") {
  Doubling rules{.chance = 0};
  const auto whole = heights(derived(rules, 10));
  CHECK(whole != heights(derived(rules, 10, {"--seed", "2"})));
  std::map<double, double> pieces;
  for (const char* shard : {"0/2", "1/2"}) {
    auto piece = heights(derived(rules, 10, {"--shard", shard}));
    CHECK(double(piece.size()) == Approx(512).epsilon(0.1));
    pieces.merge(piece);
    CHECK(piece.empty());
  }
  CHECK(pieces == whole);
}

TEST_CASE("each step of a growth replaces the last, and ends with a tick") {
  Doubling rules;
  scene::Stream stream;
  std::vector<scene::Count> parts;
  for (const oni::Command& command : derived(rules, 3, {"--grow"}).commands) {
    stream.apply(command);
    if (command == oni::Command(oni::Tick{})) parts.push_back(stream.root()->summary().parts);
  }
  CHECK(parts == std::vector<scene::Count>{1, 2, 4, 8});
}

}  // namespace deriver_test
