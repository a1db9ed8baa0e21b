#include "render/framing.hpp"

#include "scene/geometry/shapes.hpp"
#include "tests/unit.hpp"

namespace framing_test {

using render::Camera;
using scene::Affine;
using scene::Box;
using scene::PrimitivePtr;
using scene::Rgba;
using scene::Vec3;
using Parts = std::vector<scene::Group::Child>;

constexpr Rgba red{200, 30, 30, 255};
constexpr Rgba white{255, 255, 255, 255};
constexpr Rgba black{10, 10, 10, 255};
constexpr double aspect = 1.6;

scene::Group::Child cuboid(const Vec3& centre, const Vec3& size, Rgba colour = red) {
  return {scene::built_in("@cube"),
          scene::translation(centre) * scene::scaling(size),
          {scene::plain_material(colour)}};
}

PrimitivePtr group(Parts parts) {
  return scene::make_primitive("", scene::Group{std::move(parts)});
}

/// 27 cubes that span from -2.5 to 2.5, the first `count` of them in the first colour.
Parts lattice(Rgba first = red, int count = 27, Rgba others = red) {
  Parts parts;
  for (int i = 0; i < 27; ++i) {
    const Eigen::Vector3i cell(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1);
    parts.push_back(cuboid(2 * cell.cast<double>(), Vec3::Ones(), i < count ? first : others));
  }
  return parts;
}

PrimitivePtr with(Parts parts, const Parts& more) {
  parts.insert(parts.end(), more.begin(), more.end());
  return group(std::move(parts));
}

PrimitivePtr as_batch(const Parts& parts) {
  scene::Batch batch{scene::built_in("@cube"), parts.size()};
  batch.allocate();
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Eigen::Map<Eigen::Matrix<float, 3, 4>>(batch.numbers.get() + 12 * i) =
        parts[i].parent_from_child.matrix().cast<float>();
  }
  return scene::make_primitive("", std::move(batch));
}

const Box lattice_box(Vec3::Constant(-2.5), Vec3::Constant(2.5));
scene::Group::Child ground() { return cuboid({0, -2.6, 0}, {400, 0.2, 400}, white); }

/// How far from the picture's centre the box reaches, where its edge is 1.
double filled(const Camera& camera, const Box& box) {
  double most = 0;
  for (int i = 0; i < 8; ++i) {
    const auto place = camera.project(box.corner(Box::CornerType(i)), aspect);
    most = std::max(most, place ? place->cwiseAbs().maxCoeff() : INFINITY);
  }
  return most;
}

TEST_CASE("backdrops decide neither the framing nor the direction") {
  const Parts room{ground(), cuboid({0, 20, -10}, {400, 50, 1}), cuboid({-30, 20, 0}, {1, 50, 90})};
  const Parts pedestal{cuboid({0, -52.5, 0}, Vec3::Constant(100))};
  const Parts dome{{scene::built_in("@sphere"), scene::scaling(Vec3::Constant(500))}};
  const bool parallel = GENERATE(false, true);
  const Camera alone = render::frame_scene(*group(lattice()), {}, aspect, parallel);
  CHECK(filled(alone, lattice_box) > 0.8);
  CHECK(filled(alone, lattice_box) < 1);
  for (const Parts& backdrops : {Parts{ground()}, room, pedestal, dome}) {
    const PrimitivePtr root = with(lattice(), backdrops);
    CHECK(render::subject_box(*root).isApprox(lattice_box));
    CHECK(render::frame_scene(*root, {}, aspect, parallel).eye().isApprox(alone.eye(), 1e-6));
  }
}

TEST_CASE("a floor is found in a batch, and inside turned groups") {
  Parts parts = lattice();
  parts.insert(parts.begin() + 5, ground());
  const Affine quarter = scene::rotation(Vec3::UnitY(), 90 * scene::degree);
  const PrimitivePtr root = group({{group({{as_batch(parts), quarter}}), quarter}});
  CHECK(render::subject_box(*root).isApprox(lattice_box));
  CHECK(root->summary().box.sizes().x() == Approx(400));
}

TEST_CASE("large parts that belong to the subject are framed") {
  Parts table{cuboid({0, -2.6, 0}, {30, 0.2, 30})};
  for (const double x : {-14, 14}) table.push_back(cuboid({x, -12, x}, {1, 20, 1}));
  Parts shrinking;
  for (int i = 0; i < 30; ++i)
    shrinking.push_back(cuboid(Vec3(0, -1, 0) / (1 << i), Vec3(9, 0.1, 9) / (1 << i)));
  const PrimitivePtr scenes[] = {
      group({ground()}),
      with(lattice(), table),
      with(lattice(), {cuboid({0, -2.6, 0}, {7, 0.2, 7})}),     // a base
      with(lattice(), {cuboid({0, 2.6, 0}, {15, 0.2, 15})}),    // a roof
      with(lattice(), {cuboid({0, -2.6, 30}, {20, 0.2, 20})}),  // a plate beside it
      with(lattice(), {cuboid({0, 0, 0}, {0.1, 100, 0.1})}),    // a mast
      group(shrinking)};
  for (const PrimitivePtr& root : scenes) {
    CHECK(render::subject_box(*root).isApprox(root->summary().box));
  }
}

TEST_CASE("neither the eye nor the sun is behind a wall") {
  const Vec3 usual = Vec3(-0.4, 0.8, 0.45).normalized();
  CHECK(render::suitable_sun(*with(lattice(), {ground()}), {}, usual).isApprox(usual));
  for (const int axis : {0, 2}) {
    const Vec3 normal = Vec3::Unit(axis);
    const PrimitivePtr root =
        with(lattice(), {cuboid(3 * normal, Vec3::Constant(100) - 99.9 * normal)});
    const Camera camera = render::frame_scene(*root, {}, aspect, false);
    CHECK(camera.eye()[axis] < 0);
    CHECK(filled(camera, lattice_box) < 1);
    CHECK(render::suitable_sun(*root, {}, usual)[axis] < 0);
  }
}

TEST_CASE("a flat drawing is seen from its front") {
  for (const int axis : {0, 2}) {
    const PrimitivePtr root = group({cuboid(Vec3::Zero(), Vec3::Ones() - Vec3::Unit(axis))});
    CHECK(render::frame_scene(*root, {}, aspect, false).axes().col(2).isApprox(Vec3::Unit(axis)));
  }
}

TEST_CASE("a level line is seen from its front") {
  const PrimitivePtr root = group({cuboid(Vec3::Zero(), {100, 1, 1})});
  CHECK(render::frame_scene(*root, {}, aspect, false).axes().col(2).isApprox(Vec3::UnitZ()));
}

TEST_CASE("a long thing is seen from its side") {
  for (const int axis : {0, 2}) {
    const PrimitivePtr root = group({cuboid(Vec3::Zero(), Vec3::Ones() + 5 * Vec3::Unit(axis))});
    CHECK(std::abs(render::frame_scene(*root, {}, aspect, false).axes()(axis, 0)) > 0.8);
  }
}

TEST_CASE("a wide, low scene is centred in a tall picture too") {
  const PrimitivePtr root = group({cuboid(Vec3::Zero(), {10, 2, 10})});
  for (const double shape : {0.3, 0.6, 1.0, 1.6, 5.0}) {
    const Camera camera = render::frame_scene(*root, {}, shape, false);
    Eigen::AlignedBox2d seen;
    for (int i = 0; i < 8; ++i)
      seen.extend(camera.project(root->summary().box.corner(Box::CornerType(i)), shape).value());
    CHECK(seen.center().norm() < 0.03);
    CHECK(seen.sizes().maxCoeff() == Approx(1.7).margin(0.05));
  }
}

TEST_CASE("a wished camera wins, and a faulty wish is passed over") {
  const PrimitivePtr root = group(lattice());
  const oni::View view{.wishes = {"camera=10,0,0,0,0,0", "up=0,0,1", "fov=90"}};
  const Camera camera = render::frame_scene(*root, view, 1, false);
  CHECK(camera.project({0, 5, 10}, 1).value().isApprox(Eigen::Vector2d(0.5, 1)));
  for (const char* wish : {"camera=1,2", "camera=1,1,1,1,1,1", "camera=1e300,0,0,0,0,0", "fov=0",
                           "fov=180", "up=0,0,0", "camera"}) {
    const Camera seen = render::frame_scene(*root, {.wishes = {wish}}, 1, false);
    CHECK(seen.view_from_world().isApprox(
        render::frame_scene(*root, {}, 1, false).view_from_world()));
  }
}

TEST_CASE("a tilted camera orbits as the picture suggests") {
  const Vec3 back = Vec3(1, -2, 1.5).normalized();
  const Vec3 up = GENERATE(Vec3(0, 1, 0), Vec3(0, 0, 1), Vec3(0.1, 0, -1), Vec3(1, 1, 1));
  Camera camera;
  camera.look_from(back, up);
  const scene::Mat3 before = camera.axes();
  CHECK(before.col(2).isApprox(back));
  CHECK(before.col(0).isApprox(up.cross(back).normalized()));
  for (const int axis : {0, 1}) {
    Camera moved = camera;
    moved.orbit(axis == 0 ? 0.01 : 0, axis == 1 ? 0.01 : 0);
    CHECK((moved.eye() - camera.eye()).normalized().dot(before.col(axis)) > 0.93);
  }
  camera.look_from(Vec3::UnitZ());
  CHECK(camera.axes().isIdentity());
}

TEST_CASE("a scene with z up turns about z") {
  Camera camera;
  camera.look_from({1, -2, 1.5}, Vec3::UnitZ());
  const double height = camera.eye().z();
  camera.orbit(2, 0);
  CHECK(camera.eye().z() == Approx(height));
}

TEST_CASE("the background contrasts with most of the subject") {
  const auto background = [](const Parts& parts, std::optional<Rgba> shown = {}) {
    return render::suitable_background(*group(parts), shown);
  };
  CHECK(!background({}));
  CHECK(!background(lattice()));
  CHECK(!background(lattice(black)));
  CHECK(!render::suitable_background(*with(lattice(), {ground()})));
  const auto dark = background(lattice(white));
  CHECK(dark.value()[1] < 70);
  CHECK(background(lattice({255, 255, 0, 255})) == dark);
  CHECK(!background(lattice({240, 200, 80, 255})));
  CHECK(background(lattice({130, 170, 90, 70})) == dark);
  CHECK(!background(lattice({130, 170, 90, 255})));
  const int between = background(lattice(white, 14, black)).value()[1];
  CHECK((between > 100 && between < 160));
  // Near the threshold, a growing scene keeps what it has.
  CHECK(!background(lattice(white, 11)));
  CHECK(background(lattice(white, 11), dark) == dark);
  CHECK(!background(lattice(white, 3), dark));
}

TEST_CASE("graphs that could never be expanded are framed whole") {
  PrimitivePtr doubled = group({cuboid(Vec3::Zero(), Vec3::Ones(), white)});
  for (int level = 0; level < 500; ++level)
    doubled = group({{doubled, Affine::Identity()}, {doubled, scene::translation({0.01, 0, 0})}});
  const Box box(Vec3::Constant(-0.5), Vec3(5.5, 0.5, 0.5));
  CHECK(filled(render::frame_scene(*doubled, {}, aspect, false), box) < 1);
  CHECK(render::suitable_background(*doubled));
}

}  // namespace framing_test
