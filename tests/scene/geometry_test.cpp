#include <random>
#include "tests/unit.hpp"

#include "scene/geometry/decompose.hpp"
#include "scene/geometry/shapes.hpp"

using namespace scene;

TEST_CASE("a concave polygon is covered once, in any plane") {
  const std::vector<Eigen::Vector2d> comb = {{0, 0}, {5, 0}, {5, 3}, {4, 3}, {4, 1}, {3, 1},
                                             {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}};
  const Affine turn = rotation_xyz({GENERATE(0.0, 1.0, 3.0), 0.7, 0.2});
  std::vector<oni::Point> corners;
  for (const auto& corner : comb) {
    const Vec3 p = turn * Vec3(corner.x(), corner.y(), 0);
    corners.push_back({{p.x(), p.y(), p.z()}});
  }
  Mesh mesh;
  add_polygon(mesh, corners);
  double area = 0;
  for (const Triangle& triangle : mesh.triangles) {
    CHECK(mesh.area_of(triangle).dot(turn.linear().col(2)) > -1e-6);
    area += mesh.area_of(triangle).norm();
  }
  CHECK(area == Approx(11));
}

TEST_CASE("the built-in shapes have their volumes, and face outwards") {
  constexpr double pi = std::numbers::pi;
  for (const auto& [solid, expected] : {std::pair{Solid::cube, 1.0},
                                        {Solid::sphere, pi / 6},
                                        {Solid::cylinder, pi / 4},
                                        {Solid::cone, pi / 12}}) {
    const Mesh mesh = solid_mesh(solid, 128);
    double volume = 0;
    for (const Triangle& t : mesh.triangles)
      volume += mesh.area_of(t).dot(mesh.positions[t[0]].cast<double>()) / 3;
    CHECK(volume == Approx(expected).epsilon(0.002));
  }
}

TEST_CASE("factors multiply back, for shears, mirrors and flattened maps") {
  std::mt19937 random(5);
  for (int round = 0; round < 2000; ++round) {
    Mat3 linear;
    for (double& entry : linear.reshaped()) entry = double(random() % 7) - 3;
    CAPTURE(linear);
    const ScaleFactors f = factor_scale(linear);
    const Mat3 inner = f.inner.value_or(Mat3::Identity());
    REQUIRE((f.rotation * f.scale.asDiagonal() * inner - linear).norm() < 1e-9);
    for (const Mat3& turn : {f.rotation, inner})
      REQUIRE((turn.isUnitary(1e-9) && turn.determinant() > 0));
    if (const auto g = factor_shear(linear)) {
      const Mat3 shear{{1, g->shear[0], g->shear[1]}, {0, 1, g->shear[2]}, {0, 0, 1}};
      REQUIRE((g->rotation * shear * g->scale.asDiagonal() - linear).norm() < 1e-9);
    } else {
      REQUIRE(linear.determinant() == Approx(0).margin(1e-9));
    }
  }
}

TEST_CASE("the handbook's worked decomposition") {
  const Mat3 by_rows{{0, -0.4339, -0.901}, {0, 0.4671, -1.3349}, {1.5, 0, 0}};
  const ShearFactors factors = factor_shear(by_rows.transpose()).value();
  CHECK(factors.scale.isApprox(Vec3(1, 1, 1.5), 1e-3));
  CHECK(factors.shear.isApprox(Vec3(1, 0, 0), 1e-3));
  CHECK(factors.rotation.isApprox(rotation_xyz({-1.5708, 1.1221, -1.5708}).linear(), 1e-3));
}
