#pragma once

#include <optional>

#include "scene/geometry/math.hpp"

/// Factoring a linear map for formats that hold only rotations and scalings.
namespace scene {

/// linear = rotation · shear · diag(scale), with a unit upper triangular shear.
struct ShearFactors {
  /// Proper: a mirror shows as negative scales.
  Mat3 rotation;
  /// The entries xy, xz and yz of the shear.
  Vec3 shear;
  Vec3 scale;
};

/// By Gram-Schmidt orthogonalisation (QR). Nothing if the map is singular.
std::optional<ShearFactors> factor_shear(const Mat3& linear);

/// linear = rotation · diag(scale) · inner, with both rotations proper.
struct ScaleFactors {
  Mat3 rotation;
  Vec3 scale;
  /// Present only where the map shears or is singular.
  std::optional<Mat3> inner;
};

/// Works for every map: what factor_shear() cannot do without a shear goes through the SVD.
ScaleFactors factor_scale(const Mat3& linear);

/// The map itself, or, if it is singular, one that differs by a millionth and can be inverted.
Affine invertible(const Affine& transform);

}  // namespace scene
