#pragma once

#include <map>

#include "scene/motion/behaviour.hpp"
#include "scene/stream/entities.hpp"

namespace scene {

class WireFrames;

/// What behaviours say about the picture as a whole.
struct Direction {
  std::optional<Vec3> eye;
  std::optional<Vec3> look;
  std::optional<Vec3> light;
  /// The centre of the magic lens while there is one, how far it was dragged, and its sides.
  std::optional<Vec3> lens{};
  Vec3 lens_shift = Vec3::Zero();
  Vec3 lens_size = Vec3::Ones();
  /// The step of the derivation that it shows, in place of wire frames.
  std::optional<std::size_t> lens_step{};
};

/// Who in a stream answers to the names that behaviours use. A pattern picks the stream if it is
/// its whole name; else entities, and within others the placed primitives, such as the fillings of
/// sites.
class Actors {
 public:
  /// Finding the actors, or posing them for one frame, would stall the viewer.
  struct TooLarge : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

  /// Throws TooLarge.
  Actors(Entities& entities, const std::string& stream, const Targets& targets);

  /// The stream's root with the effects applied, and with the same structure.
  PrimitivePtr pose(std::span<const Effect> effects, Direction& direction) const;
  /// Kept from frame to frame.
  WireFrames& wire_frames() const { return *wire_frames_; }
  /// The targets that have no actor, each with a line that says so and gives the nearest name.
  std::map<std::string, std::string> warnings(const Entities& entities,
                                              const std::string& stream) const;

 private:
  /// The indices from the root down: none for the stream, two for an entity, three within one.
  using Actor = std::vector<std::size_t>;
  class Search;

  PrimitivePtr root_;
  std::map<std::string, std::vector<Actor>> actors_;
  std::shared_ptr<WireFrames> wire_frames_;
};

}  // namespace scene
