#include "scene/motion/behaviour.hpp"

#include <numeric>
#include <set>
#include <unordered_map>

#include "scene/motion/pattern.hpp"

namespace scene {

namespace {

using Kind = BehaviourNode::Kind;
using Phase = Effect::Phase;

/// An interval from 0, and a point in it. `outer` is the phase of what lies above.
struct Moment {
  double length;
  double now;
  Phase outer = Phase::active;

  Phase phase() const {
    return now < 0 || outer == Phase::before ? Phase::before : now > length ? Phase::after : outer;
  }
  double seconds() const { return std::clamp(now, 0.0, length); }
  double fraction() const { return length > 0 ? seconds() / length : 1; }
};

/// Shares in proportion to the natural lengths, as far as each child stretches and shrinks.
std::vector<double> share_out(const std::vector<BehaviourNode>& children, double total,
                              double natural) {
  const auto shares = [&](double factor) {
    std::vector<double> all;
    all.reserve(children.size());
    for (const BehaviourNode& child : children)
      all.push_back(std::clamp(child.time.natural * factor, child.time.least, child.time.most));
    return all;
  };
  if (total == natural || std::isinf(total + natural) || natural == 0) return shares(1);
  double low = 0;
  double high = 1e9;
  for (int round = 0; round < 90; ++round) {
    const std::vector<double> tried = shares((low + high) / 2);
    (std::accumulate(tried.begin(), tried.end(), 0.0) <= total ? low : high) = (low + high) / 2;
  }
  return shares(low);
}

double modified(const BehaviourNode& node, const Moment& moment) {
  const double f = moment.fraction();
  const auto [a, b] = node.values;
  if (node.kind == Kind::constant) return std::min(a, moment.length);
  if (std::isinf(moment.length)) return moment.seconds();
  if (node.kind == Kind::reverse) return moment.length - moment.seconds();
  if (node.kind == Kind::creep) return moment.length * std::pow(f, a);
  if (node.kind == Kind::discrete) return moment.length * std::floor(f * a + 1e-9) / a;
  return moment.length * std::pow(f, a) / (std::pow(f, a) + std::pow(1 - f, b) + 1e-300);
}

void evaluate(const BehaviourNode& node, const Moment& moment, std::vector<Effect>& effects);

/// Stretches or shrinks the node to the interval, and aligns it where that is not enough.
void fit(const BehaviourNode& node, const Moment& moment, std::vector<Effect>& effects) {
  const double length = std::min(moment.length, node.time.most);
  const double start =
      std::isinf(moment.length) ? 0 : node.time.alignment * (moment.length - length);
  evaluate(node, {length, moment.now - start, moment.outer}, effects);
}

void lay_out(const BehaviourNode& node, const Moment& moment, std::vector<Effect>& effects) {
  const std::vector<double> shares = share_out(node.children, moment.length, node.time.natural);
  double start = 0;
  for (std::size_t i = 0; i < shares.size() && start < INFINITY; start += shares[i++]) {
    const double from = node.kind == Kind::fade_out ? 0 : start;
    const double to =
        node.kind == Kind::fade_in ? moment.length : std::min(start + shares[i], moment.length);
    evaluate(node.children[i], {std::max(0.0, to - from), moment.now - from, moment.outer},
             effects);
  }
}

void evaluate(const BehaviourNode& node, const Moment& moment, std::vector<Effect>& effects) {
  switch (node.kind) {
    case Kind::constraint:
      return effects.push_back(
          {&node.constraint, moment.phase(), moment.fraction(), moment.seconds()});
    case Kind::sequence:
    case Kind::fade_in:
    case Kind::fade_out:
      return lay_out(node, moment, effects);
    case Kind::simultaneous:
    case Kind::duration:
      for (const BehaviourNode& child : node.children) fit(child, moment, effects);
      return;
    case Kind::repeat: {
      const double rest = std::fmod(moment.seconds(), node.values[0]);
      const bool at_end = rest == 0 && moment.now >= moment.length;
      return fit(node.children[0], {node.values[0], at_end ? node.values[0] : rest, moment.phase()},
                 effects);
    }
    default:
      evaluate(node.children[0], {moment.length, modified(node, moment), moment.phase()}, effects);
  }
}

/// The natural length, with what repeats for ever counted once.
double once(const BehaviourNode& node) {
  if (std::isfinite(node.time.natural)) return node.time.natural;
  if (node.kind == Kind::repeat) return node.values[0];
  double length = 0;
  for (const BehaviourNode& child : node.children)
    length = node.kind == Kind::simultaneous ? std::max(length, once(child)) : length + once(child);
  return length;
}

/// The events up to some time, sorted so that each behaviour looks only at those it waits for.
class History {
 public:
  History(std::span<const Event> events, double time) {
    for (const Event& event : events) {
      if (event.time > time) break;
      if (event.kind == Event::Kind::click) {
        clicks_.push_back(&event);
      } else {
        by_name_.emplace(event.name, &event);
      }
    }
  }

  /// When it last started, and when it stopped after that. An event that does both is a switch.
  std::pair<double, double> run_of(const std::vector<Event>& starts,
                                   const std::vector<Event>& stops) const {
    const bool runs_at_once = std::ranges::count(starts, Event::Kind::start, &Event::kind) > 0;
    std::pair<double, double> run{runs_at_once ? 0 : INFINITY, INFINITY};
    const Found starting = find(starts);
    const Found stopping = find(stops);
    Found all = starting;
    all.insert(stopping.begin(), stopping.end());
    for (const Event* event : all) {
      if (run.first < INFINITY && run.second == INFINITY && stopping.contains(event)) {
        run.second = event->time;
      } else if (starting.contains(event)) {
        run = {event->time, INFINITY};
      }
    }
    return run;
  }

 private:
  /// Events of one array, so that the order of their addresses is that of time.
  using Found = std::set<const Event*>;

  Found find(const std::vector<Event>& wanted) const {
    Found found;
    for (const Event& one : wanted) {
      if (one.kind == Event::Kind::click) {
        for (const Event* click : clicks_) {
          if (Matcher().fits_pieces(one.name, click->name)) found.insert(click);
        }
      }
      for (auto [entry, end] = by_name_.equal_range(one.name); entry != end; ++entry) {
        if (entry->second->kind == one.kind) found.insert(entry->second);
      }
    }
    return found;
  }

  std::vector<const Event*> clicks_;
  std::unordered_multimap<std::string_view, const Event*> by_name_;
};

}  // namespace

std::vector<Effect> Behaviours::at(double time, std::span<const Event> events) const {
  std::vector<Effect> effects;
  const History history(events, time);
  for (const Behaviour& behaviour : behaviours_) {
    const auto [start, stop] = history.run_of(behaviour.starts, behaviour.stops);
    const Phase phase = start > time ? Phase::before : stop <= time ? Phase::after : Phase::active;
    evaluate(behaviour.root,
             {behaviour.root.time.natural, std::max(0.0, std::min(time, stop) - start), phase},
             effects);
  }
  return effects;
}

std::pair<double, bool> Behaviours::extent(std::span<const Event> events) const {
  std::pair<double, bool> all{0, false};
  const History history(events, INFINITY);
  for (const Behaviour& behaviour : behaviours_) {
    const auto [start, stop] = history.run_of(behaviour.starts, behaviour.stops);
    if (start == INFINITY) continue;
    all = {std::max(all.first, std::min(stop, start + once(behaviour.root))),
           all.second || std::isinf(std::min(stop, behaviour.root.time.natural))};
  }
  return all;
}

}  // namespace scene
