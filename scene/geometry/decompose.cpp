#include "scene/geometry/decompose.hpp"

#include <Eigen/SVD>

namespace scene {

std::optional<ShearFactors> factor_shear(const Mat3& linear) {
  Mat3 q = linear;
  Mat3 r = Mat3::Zero();
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < i; ++j) {
      r(j, i) = q.col(j).dot(q.col(i));
      q.col(i) -= r(j, i) * q.col(j);
    }
    r(i, i) = q.col(i).norm();
    if (!(r(i, i) > 1e-9 * linear.col(i).norm())) return std::nullopt;
    q.col(i) /= r(i, i);
  }
  const double sign = q.determinant() < 0 ? -1 : 1;
  return ShearFactors{
      sign * q, {r(0, 1) / r(1, 1), r(0, 2) / r(2, 2), r(1, 2) / r(2, 2)}, sign * r.diagonal()};
}

ScaleFactors factor_scale(const Mat3& linear) {
  // Batches come in single precision, so that much shear is only rounding.
  if (const auto factors = factor_shear(linear); factors && factors->shear.isZero(1e-6)) {
    return {factors->rotation, factors->scale};
  }
  const Eigen::JacobiSVD<Mat3> svd(linear, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const double u_sign = svd.matrixU().determinant() < 0 ? -1 : 1;
  const double v_sign = svd.matrixV().determinant() < 0 ? -1 : 1;
  return {u_sign * svd.matrixU(), u_sign * v_sign * svd.singularValues(),
          v_sign * svd.matrixV().transpose()};
}

Affine invertible(const Affine& transform) {
  if (factor_shear(transform.linear())) return transform;
  const ScaleFactors factors = factor_scale(transform.linear());
  const double largest = factors.scale.cwiseAbs().maxCoeff();
  const double least = 1e-6 * (largest > 0 ? largest : 1);
  const Vec3 scale =
      factors.scale.unaryExpr([&](double s) { return std::abs(s) < least ? least : s; });
  Affine result = transform;
  result.linear() =
      factors.rotation * scale.asDiagonal() * factors.inner.value_or(Mat3::Identity());
  return result;
}

}  // namespace scene
