#pragma once

#include <bit>

#include "scene/geometry/math.hpp"

namespace lsystem {

/// Turns one axis of a frame towards another. It is exact at right angles.
inline void turn(scene::Affine& frame, int axis, int towards, double degrees) {
  struct Turn {
    double degrees = 0;
    double cosine = 1;
    double sine = 0;
  };
  // Recent turns, by a hash of their angle. Most systems have few.
  thread_local std::array<Turn, 256> turns{};
  Turn& known = turns[std::bit_cast<std::uint64_t>(degrees) * 0x9e3779b97f4a7c15 >> 56];
  if (known.degrees != degrees) {
    const auto snapped = [](double x) {
      return std::abs(x) < 1e-15 ? 0 : std::abs(x) > 1 - 1e-15 ? std::round(x) : x;
    };
    known = {degrees, snapped(std::cos(degrees * scene::degree)),
             snapped(std::sin(degrees * scene::degree))};
  }
  const double cosine = known.cosine;
  const double sine = known.sine;
  const scene::Vec3 first = frame.linear().col(axis);
  const scene::Vec3 second = frame.linear().col(towards);
  frame.linear().col(axis) = first * cosine + second * sine;
  frame.linear().col(towards) = second * cosine - first * sine;
}

}  // namespace lsystem
