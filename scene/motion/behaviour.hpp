#pragma once

#include <map>
#include <span>

#include "grammars/source.hpp"
#include "scene/motion/path.hpp"

/// Behaviour graphs, apart from the geometry, after MAM/VRS (Döllner and Hinrichs, 1997).
namespace scene {

/// What a node asks for, in seconds.
struct Requirement {
  double natural = 1;
  double least = 0;
  double most = INFINITY;
  /// Where it lies in a longer interval, from 0 to 1.
  double alignment = 0;
};

struct Constraint {
  enum class Property {
    nothing,
    position,
    shift,
    rotation,
    scale,
    colour,
    transparency,
    life,
    sway,
    light,
    eye,
    look,
    follow
  };

  Property property = Property::nothing;
  /// A pattern for the names of entities and streams.
  std::string target;
  Path path;
  bool aligned = false;
  /// Spaces several actors evenly along the path.
  bool spread = false;
};

struct BehaviourNode {
  enum class Kind {
    constraint,
    sequence,
    simultaneous,
    fade_in,
    fade_out,
    duration,
    constant,
    reverse,
    creep,
    slow,
    discrete,
    repeat
  };

  Kind kind = Kind::constraint;
  Requirement time;
  std::array<double, 2> values{};
  std::vector<BehaviourNode> children;
  Constraint constraint;
};

struct Event {
  enum class Kind { start, key, click, tick };
  Kind kind = Kind::start;
  /// The key; the entity, or in a behaviour a pattern for it; the count of ticks.
  std::string name;
  double time = 0;
};

/// What has happened so far, indexed so that a behaviour looks only at what it waits for.
class History {
 public:
  /// Forgets the events that are later than this one.
  void add(const Event& event);
  /// When a behaviour last started up to `time`, and when it stopped after that; infinite for
  /// never. An event that does both is a switch.
  std::pair<double, double> run_of(const std::vector<Event>& starts,
                                   const std::vector<Event>& stops, double time) const;

 private:
  std::vector<std::size_t> places_of(const std::vector<Event>& wanted) const;

  /// In order of time, and their places there by kind and name.
  std::vector<Event> events_;
  std::map<std::pair<Event::Kind, std::string>, std::vector<std::size_t>> places_;
};

/// A constraint at one moment.
struct Effect {
  const Constraint* constraint;
  enum class Phase { before, active, after } phase;
  /// How far its interval has come, and for how many seconds.
  double fraction;
  double seconds;
};

/// Patterns for names, each with the work of posing one of its actors, in plain constraints.
using Targets = std::map<std::string, std::size_t>;

/// The behaviours of one file.
class Behaviours {
 public:
  /// Fails at the place of a fault.
  explicit Behaviours(const grammars::Source& source);

  /// Every constraint at that time. Of two on one property, the later in the list wins.
  std::vector<Effect> effects(const History& history, double time) const;
  /// When the last has ended, or has repeated once; and whether any goes on.
  std::pair<double, bool> length(const History& history) const;
  /// The same two, for a list of events in order of time.
  std::vector<Effect> at(double time, std::span<const Event> events) const;
  std::pair<double, bool> extent(std::span<const Event> events) const;
  const Targets& targets() const { return targets_; }

 private:
  struct Behaviour {
    std::vector<Event> starts;
    std::vector<Event> stops;
    BehaviourNode root;
  };

  std::vector<Behaviour> behaviours_;
  Targets targets_;
};

}  // namespace scene
