#include "scene/motion/actors.hpp"

#include "tests/unit.hpp"

#include "scene/motion/lens.hpp"
#include "scene/motion/wire_frames.hpp"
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
  for (const double time : {1.0, 5.0, 9.0, 3.0}) history.add({Event::Kind::key, "x", time});
  std::vector<std::size_t> places;
  history.find({Event::Kind::key, "x"}, places);
  REQUIRE(places.size() == 2);
  CHECK(history[places[0]].time == 1);
  CHECK(history[places[1]].time == 3);
}

/// The box round the cube "crate" under a file of behaviours.
Box crate_under(const std::string& text, double time, const std::vector<Event>& events) {
  Stream stream;
  stream.apply(oni::Create{"crate", "@cube", to_wire(scaling({4, 2, 1}))});
  const Behaviours script(grammars::Source("f", text));
  Direction direction;
  return Actors(stream.entities, "s", script.targets())
      .pose(script.at(time, events), direction)
      ->summary()
      .box;
}

TEST_CASE("of behaviours that use each other, the one that began last wins") {
  const std::string text = R"(behaviour back on key "x" { reverse lift; }
      behaviour lift on start, key "y" { duration(2) shift "crate" (0) (0, 8, 0); })";
  const std::vector<Event> events{{Event::Kind::key, "x", 5}, {Event::Kind::key, "y", 10}};
  for (const auto& [time, y] : {std::pair(1.0, 4), {4, 8}, {5.5, 6}, {9, 0}, {10.5, 2}})
    CHECK(crate_under(text, time, events).center().y() == y);
}

TEST_CASE("drags add up, and one that is cancelled is undone") {
  using Kind = Event::Kind;
  const std::string text = R"(behaviour b on press "crate" until release cancel right_press {
      trackball "crate"; slide "crate"; resize "crate"; })";
  const Drag drag{rotation(Vec3::UnitZ(), 90 * degree).linear(), {1, 0, 0}, 2};
  const std::vector<Event> events{
      {Kind::move, "", 0, drag}, {Kind::press, "crate", 1},  {Kind::move, "", 2, drag},
      {Kind::release, "", 3},    {Kind::move, "", 4, drag},  {Kind::press, "crate", 5},
      {Kind::move, "", 6, drag}, {Kind::right_press, "", 7}, {Kind::move, "", 8, drag}};
  CHECK(crate_under(text, 1.5, events).sizes() == Vec3(4, 2, 1));
  for (const double time : {2.5, 4.5, 5.5, 7.5, 9.0}) {
    CHECK(crate_under(text, time, events).sizes() == Vec3(4, 8, 2));
    CHECK(crate_under(text, time, events).center() == Vec3(1, 0, 0));
  }
  CHECK(crate_under(text, 6.5, events).sizes() == Vec3(16, 8, 4));
  CHECK(crate_under(text, 6.5, events).center() == Vec3(2, 0, 0));
}

TEST_CASE("the lens follows a drag, and goes back if that is cancelled") {
  using Kind = Event::Kind;
  const Behaviours script(grammars::Source(
      "f", R"(behaviour b on press "*" until release cancel right_press { slide_lens; })"));
  const Drag drag{Mat3::Identity(), {1, 2, 0}, 1};
  const std::vector<Event> events{{Kind::press, "a", 1},     {Kind::move, "", 2, drag},
                                  {Kind::release, "", 3},    {Kind::press, "a", 4},
                                  {Kind::move, "", 5, drag}, {Kind::right_press, "", 6}};
  Stream stream;
  for (const auto& [time, drags] : {std::pair(1.5, 0.0), {3.5, 1}, {5.5, 2}, {7, 1}}) {
    Direction direction;
    Actors(stream.entities, "s", script.targets()).pose(script.at(time, events), direction);
    CHECK(direction.lens_shift == drags * drag.shift);
  }
}

TEST_CASE("a wire frame has a rod of six triangles for each edge, and keeps what is shared") {
  PrimitivePtr tower = built_in("@cube");
  for (int level = 0; level < 40; ++level)
    tower =
        make_primitive("", Group{{{tower, Affine::Identity()}, {tower, translation({1, 0, 0})}}});
  WireFrames frames;
  CHECK(frames.of(built_in("@cube"))->summary().triangles == 12 * 6);
  const PrimitivePtr wired = frames.of(tower);
  CHECK(wired->summary().parts == std::pow(2, 40));
  CHECK(frames.of(wired) == wired);
}

TEST_CASE("a lens cuts surfaces at its faces") {
  const auto area_of = [](const PrimitivePtr& root) {
    double area = 0;
    for_each_part({root.get()}, [&](const Placement& part) {
      for (const Triangle& triangle : part.primitive->mesh()->triangles)
        area +=
            (cofactors(part.transform.linear()) * part.primitive->mesh()->area_of(triangle)).norm();
    });
    return area;
  };
  // Three cubes along x. The lens holds the last, and a quarter of each face of the middle one
  // that it meets.
  Batch row{built_in("@cube"), 3, 3};
  row.allocate();
  std::ranges::copy(std::array{0.F, 0.F, 0.F, 2.F, 0.F, 0.F, 4.F, 1.F, 1.F}, row.numbers.get());
  const PrimitivePtr cubes = make_primitive("", row);
  const PrimitivePtr nothing = make_primitive("", Group());
  const Box lens(Vec3(2, 0, 0), Vec3(9, 9, 9));
  CHECK(std::abs(area_of(through_lens(nothing, cubes, lens)) - (6 + 0.75)) < 1e-5);
  CHECK(std::abs(area_of(through_lens(cubes, nothing, lens)) - (6 + 5.25)) < 1e-5);
}

}  // namespace actors_test
