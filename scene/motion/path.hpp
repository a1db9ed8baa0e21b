#pragma once

#include "scene/geometry/math.hpp"

namespace scene {

/// A map from the fraction of a time interval to a value.
struct Path {
  /// `spline` is a cubic B-spline from the first point to the last, and `loop` a closed one.
  enum class Kind { linear, bezier, spline, loop };

  Kind kind = Kind::linear;
  /// At least one.
  std::vector<Vec3> points;

  Vec3 at(double fraction) const;
  /// Turns +z along the path, and keeps +y as nearly up as can be.
  Mat3 heading(double fraction) const;
  /// The work of an actor that follows it, where that on a straight line is 1.
  std::size_t cost() const {
    return 1 + (kind == Kind::bezier ? points.size() * points.size() / 100 : 0);
  }
};

}  // namespace scene
