#include "scene/geometry/shapes.hpp"
#include "scene/motion/transition.hpp"
#include "tests/unit.hpp"

namespace growth_test {

using namespace scene;
using Stem = std::pair<Vec3, Vec3>;

/// A bracketed word with these rules, drawn in cylinders.
PrimitivePtr plant(std::string word, const std::map<char, std::string>& rules, int depth) {
  for (; depth > 0; --depth) {
    std::string next;
    for (const char c : word) next += rules.contains(c) ? rules.at(c) : std::string(1, c);
    word = next;
  }
  Group group;
  std::vector<Affine> frames{Affine::Identity()};
  for (const char c : word) {
    Affine& frame = frames.back();
    if (c == 'F') {
      const Vec3 foot = frame.translation();
      frame = frame * translation(Vec3::UnitY());
      group.children.push_back({built_in("@cylinder"), rod(foot, frame.translation(), 0.1)});
    }
    if (c == '+' || c == '-')
      frame = frame * rotation(Vec3::UnitY(), 1) * rotation(Vec3::UnitZ(), c == '+' ? 0.45 : -0.4);
    if (c == '[') frames.push_back(Affine(frame));
    if (c == ']') frames.pop_back();
  }
  return make_primitive("", std::move(group));
}

/// Those that have any length.
std::vector<Stem> stems_of(const PrimitivePtr& root) {
  std::vector<Stem> stems;
  for_each_part({root.get()}, [&](const Placement& part) {
    const Stem stem{part.transform * Vec3(0, -0.5, 0), part.transform * Vec3(0, 0.5, 0)};
    if ((stem.second - stem.first).norm() > 1e-5) stems.push_back(stem);
  });
  return stems;
}

/// How many can be reached from the origin, from tip to foot.
std::size_t connected(std::vector<Stem> stems) {
  std::vector<Vec3> tips{Vec3::Zero()};
  for (std::size_t i = 0; i < tips.size(); ++i) {
    std::erase_if(stems, [&](const Stem& stem) {
      const bool stands = (stem.first - tips[i]).norm() < 1e-4;
      if (stands) tips.push_back(stem.second);
      return stands;
    });
  }
  return tips.size() - 1;
}

TEST_CASE("a growing plant is connected at every moment, and starts as it was") {
  const auto [axiom, rules] = GENERATE(
      table<std::string, std::map<char, std::string>>({{"F", {{'F', "F[-F]F[+F]F"}}},
                                                       {"X", {{'X', "F[+X][-X]FX"}, {'F', "FF"}}},
                                                       {"A", {{'A', "FF[+A][-A]"}}},
                                                       {"F", {{'F', "FF-[-F+F+F]+[+F-F-F]"}}}}));
  const auto [from, to] = GENERATE(table<int, int>({{1, 2}, {2, 3}, {3, 2}}));
  INFO(rules.begin()->second << ", from " << from << " to " << to);
  const PrimitivePtr old = plant(axiom, rules, from);
  const Transition transition(old, plant(axiom, rules, to));
  for (const double fraction : {0.1, 0.5, 0.9}) {
    const std::vector<Stem> stems = stems_of(transition.at(fraction));
    CHECK(connected(stems) == stems.size());
  }
  const std::vector<Stem> first = stems_of(transition.at(1e-9));
  const std::vector<Stem> before = stems_of(old);
  CHECK(std::ranges::is_permutation(first, before, [](const Stem& a, const Stem& b) {
    return (a.first - b.first).norm() + (a.second - b.second).norm() < 1e-5;
  }));
}

TEST_CASE("where stems lengthen, the old branches ride up and none is made twice") {
  const std::map<char, std::string> rules{{'X', "F[+X][-X]FX"}, {'F', "FF"}};
  const PrimitivePtr fresh = plant("X", rules, 3);
  CHECK(Transition(plant("X", rules, 2), fresh).at(0.5)->summary().parts == fresh->summary().parts);
}

TEST_CASE("a plant of 65,000 parts still grows") {
  const std::map<char, std::string> rules{{'A', "F[+A][-A]"}};
  const PrimitivePtr old = plant("A", rules, 15);
  double length = 0;
  for (const Stem& stem : stems_of(Transition(old, plant("A", rules, 16)).at(0.5)))
    length += (stem.second - stem.first).norm();
  CHECK(length > 32767 * 1.2);
  CHECK(length < 65535 * 0.95);
}

}  // namespace growth_test
