#pragma once

#include <bit>

#include "render/path/spot.hpp"

namespace render::path {

/// The share of the sun that a part of glass keeps back.
inline constexpr float glass_opacity = 0.2F;

/// A ray with a width. A subtree that is narrower answers through its likeness.
struct Beam {
  Vec3 origin;
  /// A unit vector.
  Float4 direction{};
  double length = INFINITY;
  /// At the origin, and what is added for each unit of length.
  double width = 0;
  float spread = 0;
  /// From 0 to below 1. It decides whether clear parts and clouds are met or passed.
  double chance = 0;
  /// Multiplies the alpha of every part.
  float opacity = 1;
  /// Glass throws no caustics, and instead lets most such beams straight through.
  bool seeks_sun = false;
};

/// What a beam has met, in the frame of the root.
struct Surface {
  double distance = 0;
  /// Both face the beam. The second is the one that it is lit by.
  Float4 face{};
  Float4 normal{};
  /// How far off the face the next beam must start.
  double gap = 0;
  Paint paint;
  /// Below 1 for a likeness whose hollows keep some of the light.
  float openness = 1;
  bool is_solid = false;
  bool from_inside = false;
};

/// Follows beams through the graph, level by level, so that a shared shape is held only once.
/// Each level has the beam in its own frame, in double precision, and restarted where it enters:
/// so the single precision of the boxes suffices at any depth. One thread at a time.
class Walker {
 public:
  Walker(const Node& root, Texturing texturing, std::size_t most_steps);

  /// The nearest surface, if there is one.
  bool meets(const Beam& beam, Surface& surface);
  bool is_blocked(const Beam& beam);
  /// Whether a beam has been cut short after `most_steps`.
  bool is_exhausted() const { return exhausted_; }

 private:
  /// The beam in a group.
  struct Level {
    std::array<double, 4> origin;
    std::array<double, 4> direction;
    /// How far along the beam that origin is.
    double start;
    /// The origin about the group's centre, and the direction's reciprocal.
    Float4 offset;
    Float4 inverse;
    const Node* node;
    /// At least the length of its unit in the root.
    float scale;
    bool clear;
  };
  /// A box that the beam enters, and that is still to be opened.
  struct Waiting {
    /// The bits of its distance, and then its number. In one piece, the processor can read it back
    /// at once after writing it.
    std::uint64_t key;
    std::uint32_t level;

    float distance() const { return std::bit_cast<float>(std::uint32_t(key >> 32)); }
    std::uint32_t below() const { return std::uint32_t(key); }
  };
  struct Hit {
    double distance = 0;
    Spot spot;
    /// Of the group that holds the part.
    std::uint32_t level = 0;
    bool from_inside = false;
    /// For a likeness, and then the spot's place is the normal.
    const Likeness::Grain* grain = nullptr;
  };
  template <bool Any>
  friend class Walk;

  /// The alpha at a spot of the child that is open at this level.
  [[gnu::noinline]] float alpha_at(const Spot& spot, std::uint32_t level, bool seeks_sun) const;

  const Node* root_;
  Texturing texturing_;
  std::size_t most_steps_;
  std::vector<Level> levels_;
  std::vector<Waiting> waiting_;
  /// The child that is open at each level, and the same for the nearest hit.
  std::vector<std::uint32_t> open_;
  std::vector<std::uint32_t> trail_;
  /// The groups along that trail.
  std::vector<const Node*> groups_;
  Hit hit_;
  Link spare_;
  bool exhausted_ = false;
};

/// Measured when it is first asked for, by any thread.
[[gnu::noinline]] const Likeness& likeness_of(const Node& node, Texturing texturing);

}  // namespace render::path
