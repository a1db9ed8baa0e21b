#pragma once

#include "render/camera.hpp"
#include "render/style.hpp"
#include "scene/motion/transition.hpp"
#include "viewer/streams/incoming.hpp"

namespace viewer {

/// Makes the scene at a time: the step of each recording, posed by the behaviours.
class Player {
 public:
  struct Frame {
    /// With the structure of Snapshot::root, for picking.
    scene::PrimitivePtr root = scene::merge({});
    /// The same, with the transitions that are under way.
    scene::PrimitivePtr drawn = root;
    scene::Direction direction;
    /// For each child of the root: its entities' names if it is an earlier step, else null.
    std::vector<std::shared_ptr<const EntityNames>> past_names;

    render::Camera camera(render::Camera own) const;
    render::Style style(render::Style own) const;
  };
  static constexpr double glide_seconds = 0.4;
  /// Steps a second. A few are a derivation to be studied, and many an animation.
  static double rate_of(std::size_t steps) { return steps <= 30 ? 2 : 20; }

  /// Without a time, recordings are at their end and behaviours at their start. With `clock`, the
  /// seconds of a clock that never stops, live streams glide from one derivation to the next.
  Frame at(const Snapshot& snapshot, std::optional<double> time, std::optional<double> clock = {});
  /// The length of the timeline, and whether something goes on after it.
  std::pair<double, bool> extent(const Snapshot& snapshot) const;
  /// Whether a behaviour takes the moves of the pointer.
  bool is_dragging(const Snapshot& snapshot, double time) const;
  static bool waits_for_key(const Snapshot& snapshot, const std::string& name);
  bool is_gliding() const { return gliding_; }

  /// Forgets the events after this one.
  void notice(const scene::Event& event) { history_.add(event); }
  /// Notices the ticks up to this count that are new.
  void notice_ticks(std::uint64_t ticks, double time);

 private:
  struct Glide {
    std::uint64_t count = 0;
    scene::PrimitivePtr last;
    std::optional<scene::Transition> transition;
    /// On the clock, or the step of a recording.
    double start = -1;
  };

  scene::PrimitivePtr posed(const StreamMoment& moment, double time,
                            scene::Direction& direction) const;
  void apply_lens(const Snapshot& snapshot, double time, const scene::Direction& direction,
                  scene::Group& drawn) const;
  scene::PrimitivePtr glide_live(Glide& glide, const StreamMoment& moment,
                                 const scene::PrimitivePtr& root, double clock);

  scene::History history_;
  std::uint64_t ticks_ = 0;
  std::map<std::uint32_t, Glide> glides_;
  std::map<std::uint32_t, Glide> recorded_glides_;
  bool gliding_ = false;
};

}  // namespace viewer
