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

/// A body that is thrown, falls, and bounces on a level floor until it lies still.
struct Toss {
  Vec3 velocity = Vec3::Zero();
  /// The share of its speed that it keeps at each bounce, below 1.
  double bounce = 0.5;
  double gravity = 9.81;

  /// How far it has come from a start at that height.
  Vec3 at(double seconds, double height) const;
};

}  // namespace scene
