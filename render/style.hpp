#pragma once

#include "render/lighting.hpp"
#include "render/tracing.hpp"
#include "scene/geometry/colour.hpp"

namespace render {

using scene::Colour;

/// Everything but the scene and the camera that decides what the picture looks like.
struct Style {
  /// Absent for the stream's choice, or else the sky.
  std::optional<scene::Rgba> background;
  bool transparent = false;
  bool textures = true;
  bool alpha_test = false;
  bool antialias = true;
  bool occlusion = true;
  bool shadow = true;

  bool fog = false;
  std::array<float, 3> fog_colour{0.5F, 0.5F, 0.5F};
  std::array<float, 2> fog_range{10, 50};
  float fog_density = 1;
  /// The distance at which all has faded into the horizon; 0 for clear air. It is drawn as fog.
  std::optional<float> haze;

  TraceChoices tracing;
  LightChoices choices;
  /// Multiplies the sun.
  std::array<float, 3> light{1, 1, 1};
  /// These two multiply the light of the sky. The intensity runs from 0 to 100.
  std::array<float, 3> ambient_colour{1, 1, 1};
  static constexpr float usual_intensity = 34;
  float ambient_intensity = usual_intensity;

  bool operator==(const Style&) const = default;
};

}  // namespace render
