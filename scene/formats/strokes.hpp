#pragma once

#include "scene/formats/writer.hpp"

// Finding the lines in a scene, which holds only solids. Private to this folder.
namespace scene {

struct Stroke {
  Vec3 from;
  Vec3 to;
  double width;
};

/// The axis of a turtle's rod or of a slim cylinder.
std::optional<Stroke> rod_of(const Placement& part);

/// Follows a chain code: upright cubes, each one step along an axis from the last.
class ChainFollower {
 public:
  /// `unit` is the length of a step.
  explicit ChainFollower(double unit) : unit_(unit) {}
  /// The step that leads to this part, if it is one.
  std::optional<Stroke> step_to(const Placement& part);

 private:
  double unit_;
  std::optional<Vec3> last_;
};

/// What one pass over the parts says about how to draw them.
struct Survey {
  explicit Survey(Writer& writer, double unit);

  bool is_chain = false;
  bool is_lines = false;
  /// The direction from which a flat scene is seen face on.
  std::optional<Vec3> normal;
};

}  // namespace scene
