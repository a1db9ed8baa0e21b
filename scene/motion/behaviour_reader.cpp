#include <fmt/core.h>

#include "base/text.hpp"
#include "grammars/expression.hpp"
#include "scene/motion/behaviour.hpp"

namespace scene {
namespace {

using base::lower;
using grammars::Node;
using Kind = BehaviourNode::Kind;
using Property = Constraint::Property;

template <class Map>
auto look_up(const Map& map, const Node& name, std::string_view what) {
  const auto found = map.find(lower(name.text));
  if (found == map.end()) name.fail_unknown(what, base::keys_of(map));
  return found->second;
}

std::vector<double> numbers_of(const Node* tuple) {
  std::vector<double> numbers;
  if (tuple == nullptr) return numbers;
  for (const Node& value : tuple->all("expr"))
    numbers.push_back(lower(value.text) == "forever" ? INFINITY
                                                     : evaluate(value, {.degrees = true}));
  return numbers;
}

Constraint read_constraint(const Node& node) {
  static const std::map<std::string, Property> properties = {
      {"wait", Property::nothing}, {"position", Property::position},
      {"shift", Property::shift},  {"rotation", Property::rotation},
      {"scale", Property::scale},  {"colour", Property::colour},
      {"color", Property::colour}, {"transparency", Property::transparency},
      {"life", Property::life},    {"sway", Property::sway},
      {"light", Property::light},  {"eye", Property::eye},
      {"look", Property::look},    {"follow", Property::follow}};
  static const std::map<std::string, int> words = {{"linear", 0}, {"bezier", 1},  {"spline", 2},
                                                   {"loop", 3},   {"aligned", 4}, {"spread", 5}};
  Constraint constraint{look_up(properties, node.children[0], "constraint")};
  for (const Node& child : std::span(node.children).subspan(1)) {
    if (child.kind == "STRING") constraint.target = child.unquoted();
    if (child.kind == "NAME") {
      const int word = look_up(words, child, "word");
      if (word < 4) constraint.path.kind = Path::Kind(word);
      constraint.aligned = constraint.aligned || word == 4;
      constraint.spread = constraint.spread || word == 5;
    }
    if (child.kind != "tuple") continue;
    const std::vector<double> v = numbers_of(&child);
    if (v.size() != 1 && v.size() != 3)
      child.fail("expected one number or three; a decimal takes a point, not a comma");
    constraint.path.points.push_back(v.size() == 1 ? Vec3::Constant(v[0]) : Vec3(v.data()));
    if (!(constraint.path.points.back().norm() < 1e15)) child.fail("expected numbers below 1e15");
    if (constraint.path.points.size() > 1000) child.fail("a path has at most 1000 points");
  }
  const Property property = constraint.property;
  const bool global = property == Property::nothing || property == Property::light ||
                      property == Property::eye || property == Property::look;
  if (global == node.has("STRING"))
    node.fail(global ? "this constraint takes no name"
                     : "expected the name of an entity or a stream, in quotes");
  const bool plain = property == Property::nothing || property == Property::life;
  if (plain != constraint.path.points.empty())
    node.fail(plain ? "this constraint takes no values"
                    : "expected at least one value, in parentheses");
  return constraint;
}

void read_duration(const Node& node, const std::vector<double>& v, Requirement& time) {
  if (v.empty() || v.size() == 2 || v.size() > 4)
    node.fail(
        "expected duration(natural), or duration(natural, least, most) with an optional alignment");
  time = {v[0], v[v.size() > 1 ? 1 : 0], v[v.size() > 1 ? 2 : 0], v.size() > 3 ? v[3] : 0};
  if (time.least < 0 || time.least > time.natural || time.natural > time.most ||
      time.alignment < 0 || time.alignment > 1) {
    node.at("tuple").fail("expected 0 <= least <= natural <= most, and an alignment from 0 to 1");
  }
}

void read_modifier(const Node& node, BehaviourNode& made) {
  const std::vector<double> v = numbers_of(node.find("tuple"));
  made.time = made.children[0].time;
  if (made.kind == Kind::duration) return read_duration(node, v, made.time);
  const bool needs_one = made.kind == Kind::constant || made.kind == Kind::discrete;
  if (v.size() > (made.kind == Kind::reverse ? 0U
                  : made.kind == Kind::slow  ? 2U
                                             : 1U) ||
      (needs_one && v.empty())) {
    node.fail(
        "expected one of constant(seconds), reverse, creep(power), slow(in, out), discrete(steps) "
        "or repeat(seconds)");
  }
  const double usual = made.kind == Kind::repeat ? made.time.natural : 2;
  made.values = {v.empty() ? usual : v[0], v.empty() ? usual : v.back()};
  if (!std::isfinite(made.values[0] + made.values[1]) ||
      std::ranges::min(made.values) < (made.kind == Kind::constant ? 0 : 1e-6)) {
    node.fail("expected a finite number above 0");
  }
  if (made.kind == Kind::repeat) made.time = {INFINITY};
}

BehaviourNode read_node(const Node& node, Targets& targets) {
  static const std::map<std::string, Kind> kinds = {
      {"sequence", Kind::sequence}, {"simultaneous", Kind::simultaneous},
      {"fade_in", Kind::fade_in},   {"fade_out", Kind::fade_out},
      {"duration", Kind::duration}, {"constant", Kind::constant},
      {"reverse", Kind::reverse},   {"creep", Kind::creep},
      {"slow", Kind::slow},         {"discrete", Kind::discrete},
      {"repeat", Kind::repeat}};
  if (node.kind == "constraint") {
    BehaviourNode leaf{.constraint = read_constraint(node)};
    if (node.has("STRING")) targets[leaf.constraint.target] += leaf.constraint.path.cost();
    return leaf;
  }
  BehaviourNode made{
      node.kind == "behaviour" ? Kind::simultaneous : kinds.at(node.children[0].kind), {0, 0, 0}};
  if (node.kind == "modifier") {
    made.children.push_back(read_node(node.children.back(), targets));
    read_modifier(node, made);
    return made;
  }
  const std::vector<Node>& inside = node.at("block").children;
  for (const Node& child : std::span(inside).subspan(1, inside.size() - 2)) {
    const Requirement& time = made.children.emplace_back(read_node(child, targets)).time;
    for (const auto member : {&Requirement::natural, &Requirement::least, &Requirement::most}) {
      made.time.*member = made.kind == Kind::simultaneous
                              ? std::max(made.time.*member, time.*member)
                              : made.time.*member + time.*member;
    }
  }
  return made;
}

std::vector<Event> read_events(const Node* list) {
  static const std::map<std::string, Event::Kind> kinds = {{"start", Event::Kind::start},
                                                           {"key", Event::Kind::key},
                                                           {"click", Event::Kind::click},
                                                           {"tick", Event::Kind::tick}};
  std::vector<Event> events;
  if (list == nullptr) return events;
  for (const Node& node : list->all("event")) {
    Event& event = events.emplace_back(Event{look_up(kinds, node.children[0], "event")});
    const bool named = event.kind == Event::Kind::key || event.kind == Event::Kind::click;
    if (named != node.has("STRING") || (event.kind == Event::Kind::tick) != node.has("NUMBER"))
      node.fail("expected start, key \"x\", click \"name\" or tick N");
    event.name = named                ? node.at("STRING").unquoted()
                 : node.has("NUMBER") ? std::to_string(node.at("NUMBER").integer(1, 1e15))
                                      : "";
  }
  return events;
}

}  // namespace

Behaviours::Behaviours(const grammars::Source& source) {
  // It is compiled where it arrives, while that stream waits.
  if (source.text().size() > 256 << 10)
    grammars::Location{source}.fail("a file of behaviours may have at most 256 KiB");
  const Node file = grammars::language::Behaviour(source);
  for (const Node& node : file.all("behaviour")) {
    behaviours_.push_back(
        {node.has("starts") ? read_events(node.find("starts")) : std::vector{Event{}},
         read_events(node.find("stops")), read_node(node, targets_)});
  }
}

}  // namespace scene
