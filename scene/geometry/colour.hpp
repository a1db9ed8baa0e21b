#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "scene/geometry/math.hpp"

namespace scene {

/// sRGB and alpha, each from 0 to 1.
using Colour = Eigen::Array4f;
/// The same, in bytes, as on the wire.
using Rgba = std::array<std::uint8_t, 4>;

inline Colour to_colour(Rgba bytes) {
  return Colour(bytes[0], bytes[1], bytes[2], bytes[3]) * (1 / 255.F);
}

/// What is out of range is clamped, and what is not a number is 0.
inline Rgba to_rgba(const Colour& colour) {
  const Eigen::Array4i v = ((colour > 0).select(colour.min(1), 0) * 255 + 0.5F).cast<int>();
  return {std::uint8_t(v[0]), std::uint8_t(v[1]), std::uint8_t(v[2]), std::uint8_t(v[3])};
}

/// Reads "#rrggbb" and "#rrggbbaa".
std::optional<Rgba> parse_colour(std::string_view name);
/// The wire's name for a plain colour.
std::string colour_name(Rgba colour);

/// The colour at `place`, from 0 to 1, of a gradient through evenly spaced colours.
Colour gradient(std::span<const Colour> colours, double place);

/// From sRGB to linear light. Alpha stays.
Colour to_linear(const Colour& colour);

/// Hue in degrees, then saturation, value and alpha.
Colour from_hsv(const Eigen::Array4f& hsv);
Eigen::Array4f to_hsv(const Colour& colour);

}  // namespace scene
