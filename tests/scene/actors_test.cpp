#include "scene/motion/actors.hpp"

#include "tests/unit.hpp"

#include "scene/stream/stream.hpp"

namespace actors_test {

using namespace scene;

/// Where the cube "crate" is at that time, and how large.
std::pair<double, double> crate_at(double time, const std::string& body) {
  Stream stream;
  stream.apply(oni::Create{"crate", "@cube"});
  const Behaviours script(grammars::Source("f", "behaviour b { " + body + " }"));
  Direction direction;
  const PrimitivePtr root = Actors(stream.entities, "s", script.targets())
                                .pose(script.effects(History(), time), direction);
  const Box& box = root->summary().box;
  return {std::round(box.center().x() * 1e6) / 1e6, std::round(box.sizes().x() * 1e6) / 1e6};
}

TEST_CASE("a behaviour followed by its reverse retraces its steps") {
  const std::string there = GENERATE(
      R"(sequence { duration(2) shift "crate" (0) (5); duration(2) scale "crate" (1) (3); })",
      R"(sequence { shift "crate" (0) (1); shift "crate" (1) (4); duration(2) shift "crate" (4) (2); })",
      R"(fade_in { duration(0, 0, 9) wait; shift "crate" (0) (1); duration(3) scale "crate" (1) (2); })",
      R"(simultaneous { duration(4) shift "crate" (0) (8); duration(1, 1, 1, 1) shift "crate" (6) (0); })",
      R"(creep sequence { duration(2) shift "crate" (0) (5); reverse sequence {
           scale "crate" (3) (2); scale "crate" (2) (1); } })",
      R"(duration(4) repeat(2) sequence { shift "crate" (0) (5); scale "crate" (1) (3); })");
  const std::string both = "sequence { " + there + " reverse " + there + " }";
  INFO(both);
  for (const double time : {0.0, 0.5, 1.25, 2.5, 3.25, 3.75})
    CHECK(crate_at(8 - time, both) == crate_at(time, there));
  CHECK(crate_at(20, both) == std::pair(0.0, 1.0));
}

TEST_CASE("two reverses are none") {
  const std::string body = R"(sequence { shift "crate" (1) (2); scale "crate" (2) (3); })";
  CHECK(crate_at(0.5, "reverse reverse " + body) == std::pair(1.5, 1.0));
  CHECK(crate_at(0.5, "reverse " + body) == std::pair(2.0, 2.5));
  CHECK(crate_at(1.5, "reverse " + body) == std::pair(1.5, 2.0));
}

TEST_CASE("a target without an actor is named, with the nearest name") {
  Stream stream;
  stream.apply(oni::Create{"Yard.crate1", "@cube"});
  const Actors actors(stream.entities, "s", {{"crate", 1}, {"crate?", 1}, {"s", 1}, {"yard", 1}});
  CHECK(actors.warnings(stream.entities, "s") ==
        std::map<std::string, std::string>{
            {"crate", "no actor is named 'crate'; did you mean 'crate1'?"},
            {"yard", "no actor is named 'yard'; did you mean 'Yard'?"}});
}

TEST_CASE("a history forgets what comes after a new event") {
  History history;
  const std::vector<Event> key{{Event::Kind::key, "x"}};
  for (const double time : {1.0, 5.0, 9.0, 3.0}) history.add({Event::Kind::key, "x", time});
  CHECK(history.run_of(key, key, 100) == std::pair(1.0, 3.0));
  CHECK(history.run_of(key, {}, 2).first == 1);
}

}  // namespace actors_test
