#include "scene/geometry/math.hpp"

namespace scene {

Affine translation(const Vec3& offset) { return Affine(Eigen::Translation3d(offset)); }

Affine scaling(const Vec3& factors) {
  Affine result = Affine::Identity();
  result.linear() = factors.asDiagonal();
  return result;
}

Affine rotation(const Vec3& axis, double angle) {
  Affine result = Affine::Identity();
  result.linear() = Eigen::AngleAxisd(angle, axis.normalized()).matrix().unaryExpr([](double x) {
    return std::abs(x - std::round(x)) < 1e-15 ? std::round(x) : x;
  });
  return result;
}

Affine rotation_xyz(const Vec3& angles) {
  return rotation(Vec3::UnitZ(), angles.z()) * rotation(Vec3::UnitY(), angles.y()) *
         rotation(Vec3::UnitX(), angles.x());
}

Affine rod(const Vec3& from, const Vec3& to, double thickness) {
  const Vec3 along = to - from;
  const Vec3 direction = along.isZero(0) ? Vec3::UnitY() : along.normalized();
  const Vec3 side = direction.unitOrthogonal();
  Affine result;
  result.matrix() << side * thickness, along, side.cross(direction) * thickness, (from + to) / 2;
  return result;
}

Affine from_wire(const oni::Trafos& trafos) {
  Affine product = Affine::Identity();
  for (const oni::Matrix& m : trafos) {
    if (std::abs(m[3]) + std::abs(m[7]) + std::abs(m[11]) > 1e-9 || m[15] == 0) {
      throw oni::BadMessage(
          "a matrix is not affine; written column by column, its last row is 0 0 0 1");
    }
    Affine factor;
    factor.matrix() = Eigen::Map<const Eigen::Matrix4d>(m.data()).topRows<3>() * (1 / m[15]);
    product = &m == trafos.data() ? factor : product * factor;
  }
  return product;
}

oni::Trafos to_wire(const Affine& transform) {
  if (transform.matrix() == Affine::Identity().matrix()) return {};
  oni::Trafos trafos(1);
  Eigen::Map<Eigen::Matrix4d>(trafos[0].data()).topRows<3>() = transform.matrix();
  trafos[0][15] = 1;
  return trafos;
}

Box transformed(const Box& box, const Affine& transform) {
  if (box.isEmpty()) return box;
  const Vec3 centre = transform * box.center().eval();
  const Vec3 half = transform.linear().cwiseAbs() * (box.sizes() / 2);
  return {centre - half, centre + half};
}

Mat3 cofactors(const Mat3& linear) {
  Mat3 result;
  for (int i = 0; i < 3; ++i) {
    result.col(i) = linear.col((i + 1) % 3).cross(linear.col((i + 2) % 3));
  }
  return result;
}

double largest_stretch(const Mat3& linear) {
  return std::sqrt((linear.transpose() * linear).cwiseAbs().rowwise().sum().maxCoeff());
}

}  // namespace scene
