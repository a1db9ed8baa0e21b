#include "tests/unit.hpp"
#include "viewer/model/camera_rig.hpp"
#include "viewer/model/timeline.hpp"
#include "viewer/streams/generator_options.hpp"
#include "viewer/streams/stream_table.hpp"

namespace streams_test {

using namespace viewer;

struct Table {
  void play(const std::string& behaviours) {
    settings.behaviours = std::make_shared<scene::Behaviours>(grammars::Source("b", behaviours));
  }
  IncomingStream& add(const std::vector<oni::Command>& commands, bool records = false) {
    IncomingStream& incoming = table.add(int(table.streams.size()) + 1, "s");
    incoming.records = records;
    send(incoming, commands);
    return incoming;
  }
  void send(IncomingStream& incoming, const std::vector<oni::Command>& commands) {
    for (const oni::Command& command : commands) table.receive(incoming, command);
  }
  /// Step n of the derivation has n + 1 cubes.
  void grow(IncomingStream& incoming, int depth) {
    send(incoming, {oni::Clear{}});
    for (int step = 0; step <= depth; ++step)
      send(incoming, {oni::Create{std::to_string(step), "@cube"}, oni::Tick{}});
  }

  Settings settings;
  StreamTable table{settings};
};

int parts_of(const scene::PrimitivePtr& root) { return int(root->summary().parts); }

TEST_CASE_METHOD(Table, "a worksheet's stream is called after its generators") {
  const auto shortened = [&](const std::string& name) { return table.add(1, name).short_name(); };
  CHECK(shortened(".Sponge.Turn") == "Sponge");
  CHECK(shortened("((.Land.Plant&.Sea).Join&.Land.Copy#2).All.Both#1") == "Land + Sea");
  CHECK(shortened("tree.lsys") == "tree.lsys");
}

TEST_CASE_METHOD(Table, "a new worksheet displaces the stopped ones, and nothing else") {
  const auto add_named = [&](const std::string& name, const oni::Command& last, bool ends) {
    IncomingStream& incoming = add({oni::Create{"a", "@cube"}, oni::Tick{}, last});
    incoming.name = name;
    if (ends) table.end(incoming, "");
    return incoming.id;
  };
  const int resting = add_named(".Old", oni::Rest{}, true);
  const int moving = add_named("(.A&.B).Join", oni::Tick{}, true);
  add_named(".Running", oni::Rest{}, false);
  add_named(".Sibling", oni::Progress{}, true);
  add_named("tree.lsys", oni::Rest{}, true);
  CHECK(table.displaced_by(table.add(10, ".New")) == std::vector{resting, moving});
  CHECK(table.displaced_by(table.add(11, "new.lsys")).empty());
  settings.streams = 9;
  CHECK(table.displaced_by(table.add(12, ".Scripted")).empty());
}

TEST_CASE_METHOD(Table, "a step is not shown until it is whole") {
  IncomingStream& incoming =
      add({oni::Create{"a", "@cube"}, oni::Tick{}, oni::Create{"b", "@cube"}});
  // However slowly this test runs, the step has only just begun.
  incoming.mid_step_since = std::chrono::steady_clock::now() + std::chrono::hours(1);
  const Snapshot held = table.snapshot(false);
  CHECK(held.holds_back);
  CHECK(parts_of(held.root) == 1);
  send(incoming, {oni::Tick{}});
  CHECK(parts_of(table.snapshot(false).root) == 2);
  CHECK(parts_of(held.root) == 1);
}

TEST_CASE_METHOD(Table, "each wish goes to the first visible stream that has it") {
  IncomingStream& first = add({oni::View{"#ff0000", std::nullopt, {"look=night"}}});
  add({oni::View{"#00ff00", std::array{1.0, 0.0, 0.0}, {"look=sunset", "exposure=1"}}});
  add({});
  CHECK(table.snapshot(true).view ==
        oni::View{"#ff0000", std::array{1.0, 0.0, 0.0}, {"look=night", "exposure=1"}});
  first.visible = false;
  CHECK(table.snapshot(true).view.background == "#00ff00");
}

TEST_CASE_METHOD(Table, "a name in a behaviour is missed once, and only if no stream ever has it") {
  play(R"(behaviour b { simultaneous { shift "crat" (0) (1); shift "gone" (0) (1);
                                       shift "other" (0) (1); eye (0) (1); } })");
  IncomingStream& first = add({oni::Create{"crate", "@cube"}, oni::Create{"gone", "@cube"},
                               oni::Tick{}, oni::Destroy{"gone"}, oni::Tick{}, oni::Rest{}},
                              true);
  IncomingStream& second = add({oni::Create{"other", "@cube"}});
  table.check_actors();
  CHECK(table.messages.empty());
  table.end(second, "");
  table.check_actors();
  table.end(first, "");
  table.check_actors();
  CHECK(table.messages ==
        std::vector<std::string>{"warning: s: no actor is named 'crat'; did you mean 'crate'?"});
}

TEST_CASE_METHOD(Table, "behaviours that are left out have no timeline") {
  play(R"(behaviour b { duration(3) shift "a" (0) (1); })");
  add({oni::Create{"a", "@cube"}});
  Snapshot snapshot = table.snapshot(true);
  CHECK(Player().extent(snapshot).first == 3);
  snapshot.tracks[0].now.actors.reset();
  CHECK(Player().extent(snapshot).first == 0);
}

TEST_CASE_METHOD(Table, "an edited material is new in every step, and old snapshots stay") {
  IncomingStream& incoming =
      add({oni::Create{"a", "@cube"}, oni::Paint{"a", "#ff0000"}, oni::Tick{},
           oni::Create{"b", "@cube"}, oni::Paint{"b", "#ff0000"}, oni::Tick{}, oni::Rest{}},
          true);
  const Snapshot before = table.snapshot(true);
  const scene::MaterialPtr red = incoming.stream.entities.find("a")->coat.material;
  scene::Material blue = *red;
  blue.diffuse = {0, 0, 1, 1};
  incoming.replace_material(*red, blue);
  const Snapshot after = table.snapshot(true);
  CHECK(after.tracks[0].steps->size() == 2);
  for (const double time : {0.0, 0.5}) {
    CHECK(Player().at(before, time).root->mean_colour()[0] == Approx(1));
    CHECK(Player().at(after, time).root->mean_colour()[2] == Approx(1));
    CHECK(Player().at(after, time).root->mean_colour()[0] == Approx(0).margin(1e-6));
  }
}

TEST_CASE_METHOD(Table,
                 "the timeline goes by steps, and keeps its place while they are made anew") {
  IncomingStream& incoming = add({}, true);
  incoming.files = {"a.lsys"};
  incoming.regrows = true;
  Timeline timeline(std::nullopt);
  const auto shown = [&] {
    timeline.advance(table.snapshot(true), true, 0);
    return parts_of(timeline.frame.root);
  };
  grow(incoming, 4);
  send(incoming, {oni::Rest{}});
  CHECK(shown() == 5);
  CHECK(timeline.step_count() == 5);
  timeline.step(-2);
  CHECK(shown() == 3);
  grow(incoming, 1);
  CHECK(shown() == 3);
  timeline.step(9);
  CHECK(shown() == 5);
  grow(incoming, 6);
  send(incoming, {oni::Rest{}});
  CHECK(shown() == 7);
  timeline.step(-9);
  CHECK(shown() == 1);
  timeline.play_or_pause();
  const Snapshot snapshot = table.snapshot(true);
  for (int quarter = 0; quarter <= 4; ++quarter) timeline.advance(snapshot, false, quarter / 4.0);
  CHECK(timeline.current_step() == 2);
}

/// Stands as far away as the scene has parts, times the aspect.
render::Camera by_count(const Settings&, const Snapshot& snapshot, double aspect) {
  return {.distance = parts_of(snapshot.root) * aspect};
}

TEST_CASE_METHOD(Table, "the camera follows the scene and the panels until it is moved") {
  IncomingStream& incoming = add({});
  CameraRig rig(settings, by_count);
  const auto distance_after = [&](const std::string& cube, double aspect) {
    send(incoming, {oni::Create{cube, "@cube"}});
    rig.scene_changed();
    rig.update(table.snapshot(true), {}, aspect);
    return rig.camera().distance;
  };
  CHECK(distance_after("a", 1) == 1);
  CHECK(distance_after("b", 2) == 4);
  CHECK(rig.for_aspect(table.snapshot(true), {}, 3).distance == 6);
  rig.steer().orbit(1, 0);
  CHECK(distance_after("c", 1) == 4);
  rig.reset();
  CHECK(distance_after("d", 1) == 4);
  CHECK(rig.camera().yaw == 0);
}

TEST_CASE_METHOD(Table, "behaviours keep the camera through changes, keys and pauses") {
  play(
      "behaviour b { simultaneous { duration(4) eye (0, 0, 1) (0, 0, 5); duration(4) look (0) (0); "
      "} }");
  IncomingStream& incoming = add({oni::Create{"a", "@cube"}});
  CameraRig rig(settings, by_count);
  Timeline timeline(std::nullopt);
  const auto eye_at = [&](double time, double aspect) {
    const Snapshot snapshot = table.snapshot(true);
    timeline.advance(snapshot, true, 0);
    timeline.seek(time);
    timeline.advance(snapshot, true, 0);
    rig.scene_changed();
    rig.update(snapshot, timeline.frame, aspect);
    return rig.camera().eye().z();
  };
  CHECK(eye_at(1, 1) == Approx(2));
  timeline.notice(scene::Event::Kind::key, "x");
  timeline.play_or_pause();
  send(incoming, {oni::Create{"b", "@cube"}});
  rig.hold();
  CHECK(eye_at(2, 7) == Approx(3));
  rig.steer();
  CHECK(eye_at(3, 1) == Approx(3));
}

TEST_CASE("a generator's options are read from its help") {
  CHECK(
      options_in_help("Usage: x [OPTIONS]\n  FILE     The input - or not\n"
                      "  -a STEPS       Steps\n  -h,--host HOST   Where\n  --flat    No -sharing\n"
                      "  -p,     --port PORT  Which\n  --a-flag-with-a-very-long-name\n"
                      "                     --flat is its opposite\n") ==
      std::vector<OfferedOption>{{"-a", true},
                                 {"-h", true},
                                 {"--host", true},
                                 {"--flat", false},
                                 {"-p", true},
                                 {"--port", true},
                                 {"--a-flag-with-a-very-long-name", false}});
}

}  // namespace streams_test
