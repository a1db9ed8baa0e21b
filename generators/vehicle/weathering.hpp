#pragma once

#include "generators/kit/random.hpp"
#include "generators/vehicle/model.hpp"

namespace vehicle {

struct WornPiece {
  /// With a colour for every position.
  scene::Mesh mesh;
  /// Its place in the vehicle.
  Affine transform;
  /// Whether it is painted metal, which fades and rusts. All pieces get dirty.
  bool painted;
};

/// Paints the signs of an age from 0 to 1 into one texture, with about so many texels along the
/// vehicle's longest side. The meshes trade their colours for coordinates in it. Throws
/// std::runtime_error if they have too many triangles.
scene::Image weather(std::vector<WornPiece>& pieces, double age, double texels, kit::Random random);

}  // namespace vehicle
