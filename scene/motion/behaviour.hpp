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
    follow,
    along,
    wireframe,
    trackball,
    slide,
    resize,
    lens,
    lens_size,
    lens_step,
    slide_lens,
    joint,
    toss,
    watch
  };

  Property property = Property::nothing;
  /// A pattern for the names of entities and streams.
  std::string target;
  Path path;
  bool aligned = false;
  /// Spaces several actors evenly along the path.
  bool spread = false;
  /// Gives the property back when its time is over.
  bool restores = false;
  /// Of a joint.
  Vec3 pivot = Vec3::Zero();
  /// Of a toss, which has no path.
  Toss toss{};

  /// Whether it takes its values from the pointer, and not from time.
  bool is_dragged() const {
    return property == Property::trackball || property == Property::slide ||
           property == Property::resize || property == Property::slide_lens;
  }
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

/// What the pointer has done, in the world.
struct Drag {
  Mat3 turn = Mat3::Identity();
  Vec3 shift = Vec3::Zero();
  double factor = 1;

  Drag then(const Drag& next) const {
    return {next.turn * turn, shift + next.shift, factor * next.factor};
  }
};

struct Event {
  enum class Kind { start, key, click, tick, background, press, move, release, right_press };
  Kind kind = Kind::start;
  /// The key; the entity, or in a behaviour a pattern for it; the count of ticks.
  std::string name;
  double time = 0;
  /// Of a move.
  Drag drag{};

  /// Whether one that has happened is what this one waits for.
  bool fits(Kind other_kind, const std::string& other_name) const;
};

/// What a behaviour waits for. It is tested whenever something happens that it names.
struct Condition {
  enum class Kind { any, all, negation, event, started, stopped, running };
  Kind kind = Kind::any;
  std::vector<Condition> children;
  Event event;
  /// The number of the behaviour that has started or stopped, or is running.
  std::size_t behaviour = 0;
};

struct Behaviour {
  Condition starts;
  Condition stops;
  Condition cancels;
  BehaviourNode root;
  /// Whether one of its constraints is dragged.
  bool drags = false;
};

/// What has happened so far, indexed so that a behaviour looks only at what it waits for.
class History {
 public:
  /// Forgets the events that are later than this one.
  void add(const Event& event);
  const Event& operator[](std::size_t place) const { return events_[place]; }
  /// Adds the places of the events that fit.
  void find(const Event& wanted, std::vector<std::size_t>& places) const;

 private:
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
  /// All the drags of its behaviour that were not cancelled.
  Drag drag{};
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
  /// Whether one runs that takes the moves of the pointer.
  bool is_dragging(const History& history, double time) const;
  bool waits_for_key(const std::string& name) const;
  /// effects() and length(), for a list of events in order of time.
  std::vector<Effect> at(double time, std::span<const Event> events) const;
  std::pair<double, bool> extent(std::span<const Event> events) const;
  const Targets& targets() const { return targets_; }

 private:
  std::vector<Behaviour> behaviours_;
  Targets targets_;
  /// Whether they start or use each other. Then the one that began last wins.
  bool linked_ = false;
};

}  // namespace scene
