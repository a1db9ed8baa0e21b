#pragma once

#include <chrono>
#include <list>

#include "scene/motion/actors.hpp"
#include "scene/stream/stream.hpp"

namespace viewer {

using Scripts = std::vector<std::shared_ptr<const scene::Behaviours>>;
/// For each page of a stream's root, the names of the entities on it.
using EntityNames = std::vector<std::shared_ptr<const std::vector<std::string>>>;

/// The parameter, "true" or "false", that has a generator send every step of each derivation.
inline constexpr const char* grow_key = "@grow";

/// A stream at one moment. It can be read on any thread.
struct StreamMoment {
  scene::PrimitivePtr root;
  /// The behaviours that apply, and their actors. `actors` is null if none are played.
  Scripts scripts;
  std::shared_ptr<const scene::Actors> actors;
  /// Changes when a step should glide in.
  std::uint64_t glides = 0;
  /// Only of a recorded step, whose entities may since have given their numbers to others.
  std::shared_ptr<const EntityNames> names;
};

using Steps = std::shared_ptr<const std::vector<StreamMoment>>;

/// One stream, as the interface sees it.
struct IncomingStream {
  enum class State { running, paused, resting, ended, broken };
  /// A recording that is longer, or fills half of its memory, shows its first steps and its end.
  static constexpr std::size_t max_steps = 10000;

  int id = 0;
  std::string name;
  State state = State::running;
  /// Why it broke, or the last fault in it.
  std::string problem;
  std::size_t skipped = 0;
  std::optional<double> progress;
  bool visible = true;
  /// Whether it said hello, and so may be sent control.
  bool controllable = false;
  /// Whether the viewer opened it, as opposed to a peer that connected.
  bool from_file = false;
  /// The grammar files that a generator of ours watches for it.
  std::vector<std::string> files;
  /// The entry of a collection that the user has chosen, or "".
  std::string entry;
  /// The viewer's own behaviours, or null.
  std::shared_ptr<const scene::Behaviours> script;
  scene::Stream stream;
  /// What is on screen. A stream with ticks is shown step by step, and not half way through one.
  StreamMoment shown;
  /// Whether its steps are kept for the timeline, and those steps once it has come to rest.
  bool records = false;
  Steps steps;

  bool is_over() const { return state == State::ended || state == State::broken; }
  /// Whether it comes from the arranger, whose names spell out the way that a stream has taken.
  bool is_of_worksheet() const {
    return !from_file && (name.starts_with('.') || name.starts_with('('));
  }
  /// The name, or for a worksheet's stream those of its generators.
  std::string short_name() const;
  /// The step that a derivation has reached with so many ticks. A turmite makes many for each.
  std::uint64_t step_after(std::uint64_t ticks) const;
  /// Throws oni::BadMessage.
  void apply(const oni::Command& command);
  /// Makes `shown` the stream as it is now.
  void show();
  /// Keeps that as a step.
  void record();
  /// Publishes the steps.
  void come_to_rest();
  /// Changes the material for all that use it, in every step. Returns the new one.
  scene::MaterialPtr replace_material(const scene::Material& old, const scene::Material& changed);

  /// The ticks of the present derivation, and whether any derivation has come to rest.
  std::uint64_t derived_ticks = 0;
  bool has_rested = false;
  std::uint64_t glides = 0;
  std::vector<StreamMoment> recorded;
  /// Whether its generator sends all steps anew after each change. Until they are in, the last
  /// ones stay on screen.
  bool regrows = false;
  /// Behaviours that asked too much, and `glides` then. They are tried again when either changes.
  std::pair<Scripts, std::uint64_t> refused;
  /// Whether it has sent a tick, whether the screen has yet to see the step that this ended, and
  /// since when the next is arriving.
  bool stepwise = false;
  bool step_is_fresh = false;
  std::optional<std::chrono::steady_clock::time_point> mid_step_since;
};

using Streams = std::list<IncomingStream>;

/// Null if there is no such stream.
IncomingStream* find_stream(Streams& streams, int id);

/// The visible streams at one moment. It can be read on any thread, without a lock.
struct Snapshot {
  struct Track {
    StreamMoment now;
    Steps steps;
  };

  /// A group with a child for each stream, labelled with the stream's id.
  scene::PrimitivePtr root = scene::merge({});
  /// One for each of those children.
  std::vector<Track> tracks;
  /// The streams' wishes. Where two wish for the same thing, the earlier stream has its way.
  oni::View view;
  std::uint64_t ticks = 0;
  /// Whether something is held back that a later snapshot will show, even if no more arrives.
  bool holds_back = false;
};

}  // namespace viewer
