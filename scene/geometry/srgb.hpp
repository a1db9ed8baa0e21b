#pragma once

#include <cmath>

/// The curve of IEC 61966-2-1, for one channel from 0 to 1.
namespace scene {

inline float srgb_from_linear(float light) {
  return light <= 0.0031308F ? 12.92F * light : 1.055F * std::pow(light, 1 / 2.4F) - 0.055F;
}

inline float linear_from_srgb(float value) {
  return value <= 0.04045F ? value / 12.92F : std::pow((value + 0.055F) / 1.055F, 2.4F);
}

}  // namespace scene
