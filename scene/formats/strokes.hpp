#pragma once

#include <boost/unordered/unordered_flat_set.hpp>
#include <unordered_map>

#include "scene/formats/writer.hpp"

// Finding the lines in a scene, which holds only solids. Private to this folder.
namespace scene {

struct Stroke {
  Vec3 from;
  Vec3 to;
  double width;
};

class Rods {
 public:
  /// The axis of a turtle's rod or of a slim cylinder.
  std::optional<Stroke> of(const Placement& part);

 private:
  std::unordered_map<const Primitive*, bool> is_turtles_;
};

/// The lines that a page has already.
class Drawn {
 public:
  /// Notes a line in the page's coordinates, unless it is there in that colour and width, whichever
  /// way it runs. Ends count as one within about a thousandth of its length.
  bool is_new(const Stroke& line, Rgba colour);

 private:
  boost::unordered_flat_set<std::uint64_t> hashes_;
};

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
