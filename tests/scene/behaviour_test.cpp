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

namespace {

/// For how long each constraint of the file has run, by its target; -1 before it has begun.
std::map<std::string, double> progress_at(double time, const std::string& text,
                                          const std::vector<scene::Event>& events = {}) {
  const scene::Behaviours file(grammars::Source("f", text));
  std::map<std::string, double> seconds;
  for (const scene::Effect& effect : file.at(time, events)) {
    seconds[effect.constraint->target] =
        effect.phase == scene::Effect::Phase::before ? -1 : effect.seconds;
  }
  return seconds;
}

double length_of(const std::string& text) {
  return scene::Behaviours(grammars::Source("f", text)).extent({}).first;
}

}  // namespace

TEST_CASE("behaviours start and stop each other") {
  const std::string text = R"(
      behaviour second on stop "first" { duration(3) life "b"; }
      behaviour first until key "x" { duration(2) life "a"; }
      behaviour along on start "first" until stop "second" { duration(forever) life "c"; })";
  using Seconds = std::map<std::string, double>;
  CHECK(progress_at(1, text) == Seconds{{"a", 1}, {"b", -1}, {"c", 1}});
  CHECK(progress_at(3, text) == Seconds{{"a", 2}, {"b", 1}, {"c", 3}});
  CHECK(progress_at(9, text) == Seconds{{"a", 2}, {"b", 3}, {"c", 2 + 3}});
  CHECK(progress_at(2, text, {{Kind::key, "x", 0.5}}) == Seconds{{"a", 0.5}, {"b", 1.5}, {"c", 2}});
  // To switch off what has ended already is no second stop.
  CHECK(progress_at(4, text, {{Kind::key, "x", 3}}).at("b") == 2);
  CHECK(length_of(text) == 2 + 3);
}

TEST_CASE("a circle of behaviours goes round for ever, even if it takes no time") {
  const std::string text = R"(behaviour a on start, stop "b" { duration(2) life "a"; }
                              behaviour b on stop "a" { duration(3) life "b"; })";
  CHECK(progress_at(100 * 5 + 1, text).at("a") == 1);
  CHECK(progress_at(100 * 5 + 4, text).at("b") == 2);
  CHECK(scene::Behaviours(grammars::Source("f", text)).extent({}) == std::pair(5.0, true));
  for (const char* length : {"0", "1e-9"}) {
    CHECK(progress_at(1e6, std::string(R"(behaviour a on start, stop "a" { duration()") + length +
                               R"() life "a"; })")
              .at("a") < 1e-8);
  }
}

TEST_CASE("conditions join events with and, or and not") {
  const std::vector<scene::Event> events{
      {Kind::click, "tree.leaf", 1}, {Kind::background, "", 2}, {Kind::click, "tree.trunk", 3}};
  CHECK(seconds_at(10, R"(on click "tree" and not click "trunk")", events) == 10 - 1);
  CHECK(seconds_at(10, R"(on click "tree" and click "trunk")", events) == 10 - 3);
  CHECK(seconds_at(10, R"(on background or click "leaf" and key "x")", events) == 10 - 2);
  CHECK(seconds_at(10, R"(on (background or click "leaf") and key "x")", events) == 0);
  CHECK(seconds_at(10, R"(on (background, click "*") and not running "b")", events) == 10 - 1);
}

TEST_CASE("a duration is copied, as in figure 13 of the paper") {
  const std::string b2 = "behaviour b2 on never { duration(20, 15, 30) wait; }";
  const auto given = [&](const std::string& seconds) {
    return progress_at(99,
                       b2 + "behaviour b4 { duration(" + seconds + R"() duration "b2" life "a"; })")
        .at("a");
  };
  CHECK(length_of(b2 + R"(behaviour b4 { duration "b2" wait; })") == 20);
  CHECK(given("25") == 25);
  CHECK(given("40") == 20 + 10);
}

TEST_CASE("faults in the graph of behaviours are named") {
  const auto fault_in = [](const std::string& text) -> std::string {
    try {
      length_of(text);
    } catch (const grammars::SourceError& error) {
      return error.what();
    }
    return "";
  };
  std::string doubling = "behaviour b0 { wait; }";
  for (int i = 1; i < 40; ++i) {
    const std::string last = " b" + std::to_string(i - 1) + ";";
    doubling.append("behaviour b" + std::to_string(i) + " {").append(last).append(last).append("}");
  }
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"behaviour a { b; } behaviour b { reverse a; }", "leads back to itself"},
           {R"(behaviour a { duration "a" wait; })", "leads back to itself"},
           {R"(behaviour lift on stop "lifts" { })", "did you mean 'lift'"},
           {"behaviour a { } behaviour a { } behaviour b { a; }", "two behaviours"},
           {R"(behaviour a on not key "x" { })", "wait for nothing"},
           {"behaviour a on stop { }", "a name in quotes"},
           {doubling, "1 MiB"}}) {
    INFO(fault_in(text));
    CHECK(fault_in(text).find(words) != std::string::npos);
  }
}
