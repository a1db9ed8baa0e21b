#include <fmt/core.h>

#include <set>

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

const std::map<std::string, Property>& properties() {
  static const std::map<std::string, Property> all = {{"wait", Property::nothing},
                                                      {"position", Property::position},
                                                      {"shift", Property::shift},
                                                      {"rotation", Property::rotation},
                                                      {"scale", Property::scale},
                                                      {"colour", Property::colour},
                                                      {"color", Property::colour},
                                                      {"transparency", Property::transparency},
                                                      {"life", Property::life},
                                                      {"sway", Property::sway},
                                                      {"light", Property::light},
                                                      {"eye", Property::eye},
                                                      {"look", Property::look},
                                                      {"follow", Property::follow},
                                                      {"along", Property::along},
                                                      {"wireframe", Property::wireframe},
                                                      {"trackball", Property::trackball},
                                                      {"slide", Property::slide},
                                                      {"resize", Property::resize},
                                                      {"lens", Property::lens},
                                                      {"lens_size", Property::lens_size},
                                                      {"lens_step", Property::lens_step},
                                                      {"slide_lens", Property::slide_lens},
                                                      {"joint", Property::joint},
                                                      {"toss", Property::toss},
                                                      {"watch", Property::watch}};
  return all;
}

Toss read_toss(const Node& node, const std::vector<Vec3>& values) {
  Toss toss{values[0]};
  if (values.size() > 1) toss.bounce = values[1].x();
  if (values.size() > 2) toss.gravity = values[2].x();
  if (values.size() > 3 || toss.bounce < 0 || toss.bounce >= 1 || toss.gravity < 1e-6)
    node.fail(
        "expected a velocity, then perhaps a bounce from 0 to below 1, and a gravity above 0");
  return toss;
}

/// Takes those values out of the path that are no points of it.
void read_own_values(const Node& node, Constraint& constraint) {
  std::vector<Vec3>& values = constraint.path.points;
  if (constraint.property == Property::toss)
    constraint.toss = read_toss(node, std::exchange(values, {}));
  if (constraint.property != Property::joint) return;
  if (values.size() < 2) node.fail("expected the joint's place, and then its angles");
  constraint.pivot = values[0];
  values.erase(values.begin());
}

Constraint read_constraint(const Node& node) {
  static const std::map<std::string, int> words = {{"linear", 0}, {"bezier", 1},  {"spline", 2},
                                                   {"loop", 3},   {"aligned", 4}, {"spread", 5},
                                                   {"restore", 6}};
  Constraint constraint{look_up(properties(), node.children[0], "constraint")};
  for (const Node& child : std::span(node.children).subspan(1)) {
    if (child.kind == "STRING") constraint.target = child.unquoted();
    if (child.kind == "NAME") {
      const int word = look_up(words, child, "word");
      if (word < 4) constraint.path.kind = Path::Kind(word);
      constraint.aligned = constraint.aligned || word == 4;
      constraint.spread = constraint.spread || word == 5;
      constraint.restores = constraint.restores || word == 6;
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
                      property == Property::eye || property == Property::look ||
                      property == Property::lens || property == Property::lens_size ||
                      property == Property::lens_step || property == Property::slide_lens;
  if (global == node.has("STRING"))
    node.fail(global ? "this constraint takes no name"
                     : "expected the name of an entity or a stream, in quotes");
  const bool plain = property == Property::nothing || property == Property::life ||
                     property == Property::wireframe || constraint.is_dragged();
  if (plain != constraint.path.points.empty())
    node.fail(plain ? "this constraint takes no values"
                    : "expected at least one value, in parentheses");
  constraint.restores = constraint.restores && !plain;
  read_own_values(node, constraint);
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

/// Keeps the natural length, and says anew how far it gives. Braces round one member give with it.
void make_flexible(const Node& node, BehaviourNode& body) {
  const std::vector<double> v = numbers_of(node.find("tuple"));
  if (v.size() != 2 || std::ranges::min(v) < 0)
    node.fail("expected flexible(shrink, stretch), in seconds from 0");
  for (BehaviourNode* next = &body;; next = next->children.data()) {
    Requirement& time = next->time;
    time.least = time.natural > v[0] ? time.natural - v[0] : 0;
    time.most = time.natural + v[1];
    if (next->children.size() != 1 || next->kind == Kind::duration || next->kind == Kind::repeat)
      return;
  }
}

/// Whether it can come true only by something that happens.
bool waits(const Condition& condition) {
  if (condition.kind == Condition::Kind::any) return std::ranges::all_of(condition.children, waits);
  if (condition.kind == Condition::Kind::all) return std::ranges::any_of(condition.children, waits);
  return condition.kind != Condition::Kind::negation && condition.kind != Condition::Kind::running;
}

class BehaviourReader {
 public:
  BehaviourReader(const Node& file, Targets& targets)
      : nodes_(file.all("behaviour")), targets_(targets) {
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const std::string name = lower(nodes_[i].get().children[1].text);
      if (!numbers_.try_emplace(name, i).second) ambiguous_.insert(name);
    }
  }

  std::vector<Behaviour> read() {
    std::vector<Behaviour> all;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const Node& node = nodes_[i];
      drags_ = false;
      open_ = {i};
      Behaviour& made =
          all.emplace_back(Behaviour{read_head(node, "starts"), read_head(node, "stops"),
                                     read_head(node, "cancels"), read_node(node)});
      if (!node.has("starts")) made.starts.kind = Condition::Kind::event;
      made.drags = drags_;
    }
    return all;
  }

  bool linked = false;

 private:
  static constexpr std::size_t most_reused_bytes = 1 << 20;
  static constexpr int most_depth = 1000;

  std::size_t number_of(const Node& name) {
    const std::string text = lower(name.kind == "STRING" ? name.unquoted() : name.str());
    if (!numbers_.contains(text)) {
      name.fail(fmt::format("unknown behaviour '{}'{}", text,
                            base::suggestion(text, base::keys_of(numbers_))));
    }
    if (ambiguous_.contains(text)) name.fail(fmt::format("two behaviours are called '{}'", text));
    linked = true;
    return numbers_.at(text);
  }

  /// A behaviour that is used again is read again, so its size counts each time.
  BehaviourNode read_again(const Node& name) {
    const std::size_t number = number_of(name);
    if (!open_.insert(number).second)
      name.fail("this leads back to itself; to go round, use repeat, or 'on stop \"name\"'");
    reused_bytes_ += nodes_[number].get().text.size();
    if (reused_bytes_ > most_reused_bytes || depth_ > most_depth)
      name.fail("written out, the behaviours that are used again pass 1 MiB or 1000 levels");
    BehaviourNode made = read_node(nodes_[number]);
    open_.erase(number);
    return made;
  }

  BehaviourNode read_leaf(const Node& node) {
    const Node& name = node.children[0];
    if (!properties().contains(lower(name.text)) && node.children.size() == 2) {
      if (numbers_.contains(lower(name.text))) return read_again(name);
      std::vector<std::string> known = base::keys_of(properties());
      for (const auto& entry : numbers_) known.push_back(entry.first);
      name.fail_unknown("constraint or behaviour", known);
    }
    BehaviourNode leaf{.constraint = read_constraint(node)};
    if (node.has("STRING") && !only_timing_)
      targets_[leaf.constraint.target] += leaf.constraint.path.cost();
    if (leaf.constraint.is_dragged()) leaf.time = {INFINITY};
    drags_ = drags_ || (leaf.constraint.is_dragged() && !only_timing_);
    return leaf;
  }

  BehaviourNode read_flexible(const Node& node) {
    BehaviourNode body = read_node(node.children.back());
    make_flexible(node, body);
    return body;
  }

  BehaviourNode read_modified(const Node& node, Kind kind) {
    BehaviourNode made{kind};
    made.children.push_back(read_node(node.children.back()));
    if (const Node* other = node.find("STRING")) {
      if (kind != Kind::duration) other->fail("only duration takes the name of a behaviour");
      const bool outer = std::exchange(only_timing_, true);
      made.time = read_again(*other).time;
      only_timing_ = outer;
    } else {
      read_modifier(node, made);
    }
    return made;
  }

  BehaviourNode read_group(const Node& node, Kind kind) {
    BehaviourNode made{kind, {0, 0, 0}};
    const std::vector<Node>& inside = node.at("block").children;
    for (const Node& child : std::span(inside).subspan(1, inside.size() - 2)) {
      const Requirement& time = made.children.emplace_back(read_node(child)).time;
      for (const auto member : {&Requirement::natural, &Requirement::least, &Requirement::most}) {
        made.time.*member = kind == Kind::simultaneous ? std::max(made.time.*member, time.*member)
                                                       : made.time.*member + time.*member;
      }
    }
    return made;
  }

  BehaviourNode read_node(const Node& node) {
    static const std::map<std::string, Kind> kinds = {
        {"sequence", Kind::sequence}, {"simultaneous", Kind::simultaneous},
        {"fade_in", Kind::fade_in},   {"fade_out", Kind::fade_out},
        {"duration", Kind::duration}, {"constant", Kind::constant},
        {"reverse", Kind::reverse},   {"creep", Kind::creep},
        {"slow", Kind::slow},         {"discrete", Kind::discrete},
        {"repeat", Kind::repeat}};
    ++depth_;
    BehaviourNode made = node.kind == "constraint"  ? read_leaf(node)
                         : node.kind == "behaviour" ? read_group(node, Kind::simultaneous)
                         : node.has("flexible")     ? read_flexible(node)
                         : node.kind == "modifier"
                             ? read_modified(node, kinds.at(node.children[0].kind))
                             : read_group(node, kinds.at(node.children[0].kind));
    --depth_;
    return made;
  }

  Condition read_event(const Node& node) {
    using Is = Condition::Kind;
    using Of = Event::Kind;
    struct Form {
      Is kind;
      Of event;
      std::string_view argument;
    };
    static const std::map<std::string, Form> forms = {
        {"start", {Is::event, Of::start, ""}},
        {"key", {Is::event, Of::key, "STRING"}},
        {"click", {Is::event, Of::click, "STRING"}},
        {"tick", {Is::event, Of::tick, "NUMBER"}},
        {"background", {Is::event, Of::background, ""}},
        {"press", {Is::event, Of::press, "STRING"}},
        {"release", {Is::event, Of::release, ""}},
        {"right_press", {Is::event, Of::right_press, ""}},
        {"stop", {Is::stopped, {}, "STRING"}},
        {"running", {Is::running, {}, "STRING"}},
        {"never", {Is::any, {}, ""}}};
    Form form = look_up(forms, node.children[0], "event");
    if (lower(node.children[0].text) == "start" && node.has("STRING"))
      form = {Is::started, {}, "STRING"};
    if ((node.children.size() > 1 ? std::string_view(node.children[1].kind) : "") !=
        form.argument) {
      node.fail(fmt::format("expected {}{}", node.children[0].text,
                            form.argument.empty()       ? " alone"
                            : form.argument == "NUMBER" ? " and a number"
                                                        : " and a name in quotes"));
    }
    Condition made{.kind = form.kind, .event = {form.event}};
    if (node.has("NUMBER")) made.event.name = std::to_string(node.at("NUMBER").integer(1, 1e15));
    if (node.has("STRING") && form.kind == Is::event)
      made.event.name = node.at("STRING").unquoted();
    if (node.has("STRING") && form.kind != Is::event) made.behaviour = number_of(node.at("STRING"));
    return made;
  }

  Condition read_condition(const Node& node) {
    if (node.kind == "event") return read_event(node);
    Condition made{node.kind == "negation" ? Condition::Kind::negation
                   : node.kind == "all"    ? Condition::Kind::all
                                           : Condition::Kind::any};
    for (const Node& child : node.children) {
      if (!child.children.empty()) made.children.push_back(read_condition(child));
    }
    return made;
  }

  Condition read_head(const Node& behaviour, std::string_view clause) {
    if (!behaviour.has(clause)) return {};
    const Node& node = behaviour.at(clause).at("any");
    Condition made = read_condition(node);
    if (!waits(made))
      node.fail("'not' and 'running' wait for nothing; join them to an event with 'and'");
    return made;
  }

  std::vector<std::reference_wrapper<const Node>> nodes_;
  Targets& targets_;
  std::map<std::string, std::size_t> numbers_;
  std::set<std::string> ambiguous_;
  /// The behaviours that are being read, one within another.
  std::set<std::size_t> open_;
  std::size_t reused_bytes_ = 0;
  int depth_ = 0;
  bool drags_ = false;
  /// While a behaviour is read for its duration alone.
  bool only_timing_ = false;
};

}  // namespace

Behaviours::Behaviours(const grammars::Source& source) {
  // It is compiled where it arrives, while that stream waits.
  if (source.text().size() > 256 << 10)
    grammars::Location{source}.fail("a file of behaviours may have at most 256 KiB");
  const Node file = grammars::language::Behaviour(source);
  BehaviourReader reader(file, targets_);
  behaviours_ = reader.read();
  linked_ = reader.linked;
}

}  // namespace scene
