#include "scene/motion/behaviour.hpp"

#include "tests/unit.hpp"

namespace {

using Kind = scene::Event::Kind;

/// For how long a behaviour with that head has run.
double seconds_at(double time, const std::string& head, const std::vector<scene::Event>& events) {
  const scene::Behaviours file(
      grammars::Source("f", "behaviour b " + head + " { duration(100) shift \"a\" (1); }"));
  return file.at(time, events).at(0).seconds;
}

}  // namespace

TEST_CASE("an event in both lists starts and stops a behaviour in turn") {
  const std::string head = R"(on key "x" until key "x")";
  const std::vector<scene::Event> events{
      {Kind::key, "x", 1}, {Kind::key, "y", 2}, {Kind::key, "x", 4}, {Kind::key, "x", 10}};
  CHECK(seconds_at(0.5, head, events) == 0);
  CHECK(seconds_at(3, head, events) == 3 - 1);
  CHECK(seconds_at(9, head, events) == 4 - 1);
  CHECK(seconds_at(15, head, events) == 15 - 10);
}

TEST_CASE("events count in the order of time, and only those of the right kind") {
  const std::vector<scene::Event> events{{Kind::tick, "1", 1},
                                         {Kind::click, "tree.leaf", 2},
                                         {Kind::key, "1", 3},
                                         {Kind::tick, "2", 7}};
  CHECK(seconds_at(10, "on tick 1", events) == 10 - 1);
  CHECK(seconds_at(10, "on tick 2, tick 1", events) == 10 - 7);
  CHECK(seconds_at(10, R"(on click "l*" until tick 1, tick 2)", events) == 7 - 2);
  CHECK(seconds_at(10, R"(on start until click "1", key "1")", events) == 3);
  CHECK(seconds_at(10, R"(on key "tree.leaf")", events) == 0);
}
