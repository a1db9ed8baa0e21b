#pragma once

#include "scene/graph/pick.hpp"
#include "viewer/player.hpp"
#include "viewer/streams/receiver.hpp"

namespace viewer {

/// The picked part, and the changes that the user can make to it.
class Selection {
 public:
  /// One part of one entity.
  struct Picked {
    int stream = 0;
    std::string entity;
    /// From the entity's primitive downwards. In a batch, it begins with the member.
    scene::Route route;
    std::size_t section = 0;
    /// The entity's page and its place there, in the frame in which it was picked.
    std::optional<std::array<std::size_t, 2>> place;
  };
  struct Part {
    /// In the world.
    scene::Placement placement;
    /// Keeps it alive.
    scene::PrimitivePtr owner;

    scene::Vec3 centre() const {
      return placement.transform * placement.primitive->summary().box.center().eval();
    }
  };

  /// `frame` is whatever is on screen at the time of each call.
  Selection(Receiver& receiver, const Player::Frame& frame) : receiver_(receiver), frame_(frame) {}

  /// `hit` is one in the frame's root.
  void pick(const std::optional<scene::Hit>& hit);
  /// The part as it is shown, if it is.
  std::optional<Part> part();
  /// Whether its stream is shown at an earlier step, which cannot be changed.
  bool is_in_the_past() const;
  /// Runs `use` on the entity with the streams locked, if it exists and is shown as it is now.
  void with_entity(const std::function<void(IncomingStream&, const scene::Entity&)>& use);

  /// These throw std::runtime_error if the change cannot be made.
  void move(const scene::Affine& world_change);
  /// Null takes the entity's own material away.
  void paint(const scene::MaterialPtr& material);

  std::optional<Picked> picked;

 private:
  /// Which child of the frame's root its stream is.
  std::optional<std::size_t> track() const;
  std::optional<scene::Placement> in_frame() const;
  void change_entity(const std::function<void(scene::Entity&)>& change);

  Receiver& receiver_;
  const Player::Frame& frame_;
};

}  // namespace viewer
