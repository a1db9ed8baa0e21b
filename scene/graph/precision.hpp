#pragma once

namespace scene {

/// Whether single precision places something of this size, at this distance from the origin, to
/// within about a ten-thousandth of itself.
inline bool fits_single_precision(double distance, double size) {
  return !(size > 0 && distance > 2048 * size);
}

}  // namespace scene
