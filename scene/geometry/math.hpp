#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <numbers>

#include "oni/values.hpp"

namespace scene {

using Vec3 = Eigen::Vector3d;
using Vec3f = Eigen::Vector3f;
using Mat3 = Eigen::Matrix3d;
using Affine = Eigen::AffineCompact3d;
using Box = Eigen::AlignedBox3d;

struct Ray {
  Vec3 origin;
  Vec3 direction;
};

inline constexpr double degree = std::numbers::pi / 180;

Affine translation(const Vec3& offset);
Affine scaling(const Vec3& factors);
/// Counter-clockwise, in radians. Quarter turns about an axis are exact.
Affine rotation(const Vec3& axis, double angle);
/// About x, then y, then z, in radians.
Affine rotation_xyz(const Vec3& angles);
/// Takes a built-in shape's axis to the line between two points, with the given thickness.
Affine rod(const Vec3& from, const Vec3& to, double thickness);

/// Throws oni::BadMessage if a matrix is not affine.
Affine from_wire(const oni::Trafos& trafos);
oni::Trafos to_wire(const Affine& transform);

/// The box round a transformed box.
Box transformed(const Box& box, const Affine& transform);
/// What a linear map does to area vectors: its determinant times its inverse transpose.
Mat3 cofactors(const Mat3& linear);
/// At least the most that a length can grow; exact for rotations and scalings.
double largest_stretch(const Mat3& linear);

}  // namespace scene
