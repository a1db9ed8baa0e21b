#pragma once

#include "generators/lsystem/tubes.hpp"

namespace lsystem {

/// Joins a turtle's steps into smooth tubes. A branch curves out of its parent, and a free end is
/// rounded.
class Limbs {
 public:
  /// `bark` is a texture, or none.
  Limbs(kit::Shapes& shapes, int strips, const kit::Paint& bark);

  /// A step from the frame's origin along its +y.
  void step(const scene::Affine& frame, double length, double start_width, double end_width,
            const scene::Colour& colour, const Tubes::Emit& emit);
  /// The turtle moves without drawing.
  void lift(const Tubes::Emit& emit);
  void open_branch() { branches_.push_back({branches_.back().last}); }
  void close_branch(const Tubes::Emit& emit);
  /// Emits all that is left, and starts afresh.
  void finish(const Tubes::Emit& emit);

 private:
  struct Branch {
    std::optional<Ring> last;
    /// Whether that ring is its own, and not its parent's.
    bool begun = false;
  };

  Tubes tubes_;
  Span span_;
  std::vector<Branch> branches_{1};
};

}  // namespace lsystem
