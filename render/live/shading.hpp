#pragma once

#include "render/live/shadows.hpp"
#include "render/style.hpp"

namespace render {

/// sRGB and alpha, by which the colour is multiplied.
using Colours = Plane<std::int32_t>;

struct ShadingRequest {
  const Surfaces& surfaces;
  const Projection& projection;
  const Camera& camera;
  const Style& style;
  const Lighting& lighting;
  const Glosses& glosses;
  /// Null if nothing casts any.
  const Shadows* shadows = nullptr;
  /// Absent in an empty scene.
  std::optional<double> ground_height;
  /// A preview takes few samples of shadow and occlusion, and others for each number. On average
  /// its light is that of the finished picture, which has no number.
  std::optional<int> preview_number;
};

/// Lights the surfaces, and puts the background behind them. `depths`, unless null, gets those of
/// what is seen, the ground and thick veils too.
void shade(const ShadingRequest& request, base::Workers& workers, Colours& colours,
           Plane<float>* depths);

}  // namespace render
