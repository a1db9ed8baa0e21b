#include "scene/motion/behaviour.hpp"

#include <numeric>

#include "scene/motion/pattern.hpp"
#include "scene/motion/pool.hpp"

namespace scene {

namespace {

using Kind = BehaviourNode::Kind;
using Phase = Effect::Phase;

/// An interval from 0, and a point in it. `outer` is the phase of what lies above.
struct Moment {
  double length;
  double now;
  Phase outer = Phase::active;
  /// Whether time runs backwards here, so that what lies ahead has been played already.
  bool backwards = false;

  Phase phase() const {
    if (outer == Phase::before || (now < 0 && !backwards)) return Phase::before;
    return now < 0 || now > length ? Phase::after : outer;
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
Moment fitted(const BehaviourNode& node, const Moment& moment) {
  const double length = std::min(moment.length, node.time.most);
  const double start =
      std::isinf(moment.length) ? 0 : node.time.alignment * (moment.length - length);
  return {length, moment.now - start, moment.outer, moment.backwards};
}

/// A moment for each child of the node that ever starts.
std::vector<Moment> lay_out(const BehaviourNode& node, const Moment& moment) {
  std::vector<Moment> moments;
  moments.reserve(node.children.size());
  if (node.kind == Kind::simultaneous || node.kind == Kind::duration) {
    for (const BehaviourNode& child : node.children) moments.push_back(fitted(child, moment));
    return moments;
  }
  const std::vector<double> shares = share_out(node.children, moment.length, node.time.natural);
  double start = 0;
  for (std::size_t i = 0; i < shares.size() && start < INFINITY; start += shares[i++]) {
    const double from = node.kind == Kind::fade_out ? 0 : start;
    const double to =
        node.kind == Kind::fade_in ? moment.length : std::min(start + shares[i], moment.length);
    moments.push_back(
        {std::max(0.0, to - from), moment.now - from, moment.outer, moment.backwards});
  }
  return moments;
}

/// Children that were played back to their start hold their first values, but give way to those
/// that were played after them, and to those that still run.
void evaluate_children(const BehaviourNode& node, const Moment& moment,
                       std::vector<Effect>& effects) {
  const std::vector<Moment> moments = lay_out(node, moment);
  std::vector<std::size_t> order(moments.size());
  std::iota(order.begin(), order.end(), 0);
  if (moment.backwards) {
    std::ranges::stable_sort(order, {},
                             [&](std::size_t i) { return std::min(moments[i].now, 0.0); });
  }
  for (const std::size_t i : order) evaluate(node.children[i], moments[i], effects);
}

void evaluate(const BehaviourNode& node, const Moment& moment, std::vector<Effect>& effects) {
  switch (node.kind) {
    case Kind::constraint:
      return effects.push_back(
          {&node.constraint, moment.phase(), moment.fraction(), moment.seconds()});
    case Kind::sequence:
    case Kind::fade_in:
    case Kind::fade_out:
    case Kind::simultaneous:
    case Kind::duration:
      return evaluate_children(node, moment, effects);
    case Kind::repeat: {
      const double period = node.values[0];
      const double rest = std::fmod(moment.seconds(), period);
      const bool at_end = rest == 0 && moment.now >= moment.length;
      const Moment round{period, at_end ? period : rest, moment.phase(), moment.backwards};
      return evaluate(node.children[0], fitted(node.children[0], round), effects);
    }
    default: {
      const bool turns = node.kind == Kind::reverse && std::isfinite(moment.length);
      evaluate(node.children[0],
               {moment.length, modified(node, moment), moment.phase(), moment.backwards != turns},
               effects);
    }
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

History history_of(std::span<const Event> events) {
  History history;
  for (const Event& event : events) history.add(event);
  return history;
}

}  // namespace

void History::add(const Event& event) {
  for (; !events_.empty() && events_.back().time > event.time; events_.pop_back()) {
    const auto entry = places_.find({events_.back().kind, events_.back().name});
    entry->second.pop_back();
    if (entry->second.empty()) places_.erase(entry);
  }
  places_[{event.kind, event.name}].push_back(events_.size());
  events_.push_back(event);
}

bool Event::fits(Kind other_kind, const std::string& other_name) const {
  if (kind != other_kind) return false;
  const bool is_pattern = kind == Kind::click || kind == Kind::press;
  return name == other_name || (is_pattern && Matcher().fits_pieces(name, other_name));
}

void History::find(const Event& wanted, std::vector<std::size_t>& places) const {
  const bool is_pattern = wanted.kind == Event::Kind::click || wanted.kind == Event::Kind::press;
  for (auto entry = places_.lower_bound({wanted.kind, is_pattern ? "" : wanted.name});
       entry != places_.end() && entry->first.first == wanted.kind; ++entry) {
    if (wanted.fits(wanted.kind, entry->first.second))
      places.insert(places.end(), entry->second.begin(), entry->second.end());
    if (!is_pattern) break;
  }
}

std::vector<Effect> Behaviours::at(double time, std::span<const Event> events) const {
  return effects(history_of(events), time);
}

std::pair<double, bool> Behaviours::extent(std::span<const Event> events) const {
  return length(history_of(events));
}

std::vector<Effect> Behaviours::effects(const History& history, double time) const {
  const std::vector<BehaviourRun> runs = play_pool(behaviours_, history, time).runs;
  std::vector<std::size_t> order(runs.size());
  std::iota(order.begin(), order.end(), 0);
  if (linked_) std::ranges::stable_sort(order, {}, [&](std::size_t i) { return runs[i].start; });
  std::vector<Effect> effects;
  for (const std::size_t i : order) {
    const BehaviourRun& run = runs[i];
    const BehaviourNode& root = behaviours_[i].root;
    const Phase phase = run.start > time   ? Phase::before
                        : run.stop <= time ? Phase::after
                                           : Phase::active;
    const std::size_t first = effects.size();
    evaluate(root, {root.time.natural, std::max(0.0, std::min(time, run.stop) - run.start), phase},
             effects);
    for (Effect& effect : std::span(effects).subspan(first)) effect.drag = run.drag;
  }
  return effects;
}

std::pair<double, bool> Behaviours::length(const History& history) const {
  const PoolState pool = play_pool(behaviours_, history, INFINITY);
  std::pair<double, bool> all{0, pool.loops};
  for (std::size_t i = 0; i < behaviours_.size(); ++i) {
    const BehaviourRun& run = pool.runs[i];
    const BehaviourNode& root = behaviours_[i].root;
    if (run.start == INFINITY) continue;
    all = {std::max(all.first, std::min(run.stop, run.start + once(root))),
           all.second || std::isinf(std::min(run.stop, root.time.natural))};
  }
  return all;
}

bool Behaviours::waits_for_key(const std::string& name) const {
  std::vector<const Condition*> open;
  for (const Behaviour& one : behaviours_)
    open.insert(open.end(), {&one.starts, &one.stops, &one.cancels});
  while (!open.empty()) {
    const Condition& condition = *open.back();
    open.pop_back();
    if (condition.kind == Condition::Kind::event && condition.event.fits(Event::Kind::key, name))
      return true;
    for (const Condition& child : condition.children) open.push_back(&child);
  }
  return false;
}

bool Behaviours::is_dragging(const History& history, double time) const {
  const std::vector<BehaviourRun> runs = play_pool(behaviours_, history, time).runs;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    if (behaviours_[i].drags && runs[i].running) return true;
  }
  return false;
}

}  // namespace scene
