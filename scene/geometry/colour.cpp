#include "scene/geometry/colour.hpp"

#include <fmt/core.h>

#include <charconv>

#include "scene/geometry/srgb.hpp"

namespace scene {

std::optional<Rgba> parse_colour(std::string_view name) {
  if ((name.size() != 7 && name.size() != 9) || name[0] != '#') return std::nullopt;
  Rgba colour{0, 0, 0, 255};
  for (std::size_t i = 0; 2 * i + 1 < name.size(); ++i) {
    const char* digits = name.data() + 2 * i + 1;
    if (std::from_chars(digits, digits + 2, colour[i], 16).ptr != digits + 2) return std::nullopt;
  }
  return colour;
}

std::string colour_name(Rgba colour) {
  const std::string name = fmt::format("#{:02x}{:02x}{:02x}", colour[0], colour[1], colour[2]);
  return colour[3] == 255 ? name : fmt::format("{}{:02x}", name, colour[3]);
}

Colour gradient(std::span<const Colour> colours, double place) {
  const double at = std::clamp(place, 0.0, 1.0) * double(colours.size() - 1);
  const auto below = std::size_t(at);
  const Colour& next = colours[std::min(below + 1, colours.size() - 1)];
  return colours[below] + (next - colours[below]) * float(at - double(below));
}

Colour to_linear(const Colour& colour) {
  Colour linear = colour;
  for (int i = 0; i < 3; ++i)
    linear[i] = std::min(1.F, linear_from_srgb(std::clamp(colour[i], 0.F, 1.F)));
  return linear;
}

Colour from_hsv(const Eigen::Array4f& hsv) {
  using Four = Eigen::Array4f;
  const float turns = hsv[0] / 360;
  const Four sector =
      (turns >= 0 && turns < 1 ? turns : turns - std::floor(turns)) * 6 + Four(5, 3, 1, 0);
  // Of the same ramp at k and at k - 6, one is 0.
  const auto ramp = [](const Four& k) -> Four { return k.min(4 - k).max(0).min(1); };
  const Four paling = (ramp(sector) + ramp(sector - 6)) * Four(1, 1, 1, 0);
  return Four(hsv[2], hsv[2], hsv[2], hsv[3]) * (1 - hsv[1] * paling);
}

Eigen::Array4f to_hsv(const Colour& colour) {
  int largest = 0;
  const float value = colour.head<3>().maxCoeff(&largest);
  const float range = value - colour.head<3>().minCoeff();
  if (range <= 0) return {0, 0, value, colour[3]};
  const float lean = (colour[(largest + 1) % 3] - colour[(largest + 2) % 3]) / range;
  return {std::fmod(60 * (2.F * float(largest) + lean) + 360, 360.F), range / value, value,
          colour[3]};
}

}  // namespace scene
