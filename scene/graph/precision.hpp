#pragma once

namespace scene {

/// Up to so many times its size from the origin, single precision places something to within about
/// a ten-thousandth of itself.
inline constexpr double single_precision_reach = 2048;

inline bool fits_single_precision(double distance, double size) {
  return !(size > 0 && distance > single_precision_reach * size);
}

}  // namespace scene
