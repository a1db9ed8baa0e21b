#include <numbers>

#include "render/gl/gl_accelerator.hpp"
#include "render/live/live_renderer.hpp"
#include "tests/unit.hpp"

namespace live_test {

using render::Shot;
using scene::Image;
using scene::PrimitivePtr;
using scene::Rgba;
using scene::Vec3;
using Parts = std::vector<scene::Group::Child>;

constexpr int side = 160;
constexpr double pi = std::numbers::pi;
constexpr Rgba white{255, 255, 255, 255};
constexpr Rgba red{220, 30, 30, 255};

scene::Group::Child part(const char* shape, const Vec3& centre, const Vec3& size,
                         Rgba colour = white) {
  return {scene::built_in(shape),
          scene::translation(centre) * scene::scaling(size),
          {scene::plain_material(colour)}};
}

PrimitivePtr group(Parts parts) {
  return scene::make_primitive("", scene::Group{std::move(parts)});
}

/// A parallel view along -z, 16 units wide, of matt things under the sun alone.
Shot plan_of(Parts parts, const char* sun = "0,0,1") {
  Shot shot{group(std::move(parts)), {.distance = 16, .parallel = true, .half_height = 0.5}};
  shot.size = {side, side};
  shot.style.occlusion = false;
  for (const auto& [key, value] : {std::pair{"sun", sun}, {"sky", "0,0,0"}, {"finish", "matt"}})
    shot.style.choices.set(key, value, render::LightChoices::Files::refused);
  return shot;
}

Image finished(const Shot& shot, int threads = 1) {
  render::Picture picture;
  REQUIRE(render::make_live_renderer({.threads = threads})->finish(shot, picture, {}));
  return picture.image;
}

/// In square units of plan_of().
double area_where(const Image& image, const std::function<bool(const Rgba&)>& holds) {
  return double(std::ranges::count_if(image.pixels, holds)) / 100;
}

/// As in docs/rendering.md.
double wrong_share(const Image& moving, const Image& truth) {
  const auto block = [](const Image& image, int x, int y) {
    Vec3 sum = Vec3::Zero();
    for (int i = 0; i < 64; ++i) {
      const Rgba& p = image.pixels[(y + i / 8) * image.height / side * image.width +
                                   (x + i % 8) * image.width / side];
      sum += Vec3(p[0], p[1], p[2]) / 64;
    }
    return sum;
  };
  double counted = 0;
  double wrong = 0;
  for (int y = 0; y < side; y += 8) {
    for (int x = 0; x < side; x += 8) {
      const Vec3 a = block(moving, x, y);
      const Vec3 b = block(truth, x, y);
      counted += double(std::min(a.minCoeff(), b.minCoeff()) <= 205);
      wrong += double((a - b).cwiseAbs().maxCoeff() > 16);
    }
  }
  REQUIRE(counted > 40);
  return wrong / counted;
}

Shot in_the_studio(PrimitivePtr root) {
  Shot shot{std::move(root), {.yaw = 0.6, .pitch = 0.4}};
  shot.size = {side, side};
  shot.camera.frame(*shot.root, 1);
  return shot;
}

PrimitivePtr sponge(int depth) {
  if (depth == 0) return group({part("@cube", Vec3::Zero(), Vec3::Ones(), red)});
  const PrimitivePtr inner = sponge(depth - 1);
  Parts parts;
  for (int i = 0; i < 27; ++i) {
    const Eigen::Vector3i cell(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1);
    if (cell.squaredNorm() >= 2)
      parts.push_back({inner, scene::translation(cell.cast<double>() / 3) *
                                  scene::scaling(Vec3::Constant(1.0 / 3))});
  }
  return group(std::move(parts));
}

/// Separate cubes of under a pixel, evenly spread through the unit cube.
PrimitivePtr cloud(std::size_t count) {
  scene::Batch batch{scene::built_in("@cube"), count};
  batch.allocate();
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3 place = (Vec3(0.8191725, 0.6710436, 0.5497005) * double(i)).unaryExpr([](double x) {
      return x - std::floor(x);
    });
    Eigen::Map<Eigen::Matrix<float, 3, 4>>(batch.numbers.get() + 12 * i) =
        (scene::translation(place) * scene::scaling(Vec3::Constant(0.008))).matrix().cast<float>();
    batch.colours.push_back({std::uint8_t(255 * place.x()), 60, 90, 255});
  }
  return scene::make_primitive("", std::move(batch));
}

/// The last of some previews, while the camera turns towards that of the shot.
Image after_turning(const Shot& shot, const render::LiveOptions& options) {
  const auto renderer = render::make_live_renderer(options);
  render::Picture picture;
  for (int left = 7; left >= 0; --left) {
    Shot turned = shot;
    turned.camera.orbit(0.02 * left, 0);
    renderer->preview(turned, picture);
  }
  return picture.image;
}

TEST_CASE("A matt surface follows Lambert's law") {
  const auto middle = [](const char* sun) {
    const Image image = finished(plan_of({part("@cube", {0, 0, 0}, {9, 9, 1})}, sun));
    return image.pixels[side / 2 * side + side / 2][1];
  };
  CHECK(middle("0,0,1") >= 254);
  // Half of white is 188 in sRGB.
  CHECK(middle("1.7320508,0,1") == Approx(188).margin(2));
  CHECK(middle("0,0,-1") == 0);
}

TEST_CASE("A glowing part gives off its own colour in the dark") {
  scene::Material lamp{.diffuse = {1, 0, 0, 1}};
  lamp.make_of({.glow = 0.5F});
  Shot shot = plan_of({{scene::built_in("@cube"),
                        scene::Affine::Identity(),
                        {std::make_shared<scene::Material>(lamp)}}},
                      "none");
  shot.style.choices.finish.reset();
  const Rgba seen = finished(shot).pixels[side / 2 * side + side / 2];
  CHECK(seen[0] == Approx(188).margin(2));
  CHECK(seen[1] == 0);
}

TEST_CASE("A ball is round, and its shadow is an ellipse") {
  const Parts floor{part("@cube", {0, 0, -0.5}, {40, 40, 1})};
  Parts parts = floor;
  parts.push_back(part("@sphere", {3, 0, 6}, {4, 4, 4}, {255, 0, 0, 255}));
  const auto is_dark = [](const Rgba& p) { return p[1] < 140; };
  CHECK(area_where(finished(plan_of(parts)), is_dark) == Approx(4 * pi).epsilon(0.05));
  CHECK(area_where(finished(plan_of(parts, "1,0,1")), is_dark) ==
        Approx(4 * pi * (1 + std::numbers::sqrt2)).epsilon(0.05));
}

TEST_CASE("A translucent ball casts a lighter shadow") {
  const auto shadow = [](std::uint8_t alpha) {
    const Image image = finished(plan_of({part("@cube", {0, 0, -0.5}, {40, 40, 1}),
                                          part("@sphere", {3, 0, 6}, {4, 4, 4}, {9, 9, 9, alpha})},
                                         "1,0,1"));
    double sum = 0;
    for (int x = 40; x < 60; ++x) sum += image.pixels[side / 2 * side + x][1];
    return sum / 20;
  };
  CHECK(shadow(255) == 0);
  CHECK(shadow(180) > 100);
  CHECK(shadow(180) < shadow(0) - 30);
}

TEST_CASE("A huge ball as the ground does not shade itself") {
  Shot shot = plan_of({part("@sphere", {0, -2000, 0}, {4000, 4000, 4000})}, "0,1,0");
  shot.camera = {.distance = 10, .yaw = 0.3, .pitch = 0.7};
  CHECK(area_where(finished(shot), [](const Rgba& p) { return p[1] < 245; }) == 0);
}

TEST_CASE("A rod far thinner than a pixel shows without gaps, in every direction") {
  const double angle = GENERATE(0.0, 0.01, 0.3, pi / 4, 1.3, pi / 2);
  scene::Group::Child rod = part("@cylinder", {0, 0, 0}, {1e-4, 12, 1e-4});
  rod.parent_from_child.linear() =
      Eigen::AngleAxisd(angle, Vec3::UnitZ()) * rod.parent_from_child.linear();
  const Image image = finished(plan_of({rod}));
  for (int along = -55; along <= 55; ++along) {
    const int x = int(side / 2.0 - along * std::sin(angle));
    const int y = int(side / 2.0 - along * std::cos(angle));
    int brightest = 0;
    for (int i = 0; i < 9; ++i)
      brightest = std::max<int>(brightest, image.pixels[(y + i / 3 - 1) * side + x + i % 3 - 1][1]);
    REQUIRE(brightest > 90);
  }
}

TEST_CASE("The finished picture does not depend on the number of threads") {
  const Shot shot = in_the_studio(sponge(6));
  CHECK(finished(shot, 1).pixels == finished(shot, 5).pixels);
}

TEST_CASE("The moving picture is the finished one, with fewer samples") {
  const Shot shot = in_the_studio(GENERATE(true, false) ? sponge(12) : cloud(200'000));
  const Image truth = finished(shot);
  CHECK(wrong_share(after_turning(shot, {.step = 2}), truth) < 0.08);
  CHECK(wrong_share(finished(in_the_studio(sponge(0))), truth) > 0.3);
}

TEST_CASE("OpenGL draws the same moving picture") {
  const Shot shot = in_the_studio(sponge(5));
  CHECK(wrong_share(after_turning(shot, {render::make_gl_accelerator(), true, 0, 2}),
                    finished(shot)) < 0.08);
}

TEST_CASE("What has left the scene leaves the very next preview") {
  const auto renderer = render::make_live_renderer({.step = 3});
  const auto is_lit = [](const Rgba& p) { return p[1] > 20; };
  render::Picture picture;
  for (int i = 0; i < 4; ++i)
    renderer->preview(plan_of({part("@cube", {-4, 0, 0}, {4, 4, 4})}), picture);
  CHECK(area_where(picture.image, is_lit) > 4);
  renderer->preview(plan_of({part("@cube", {4, 0, 0}, {4, 4, 4}, {0, 0, 255, 255})}), picture);
  CHECK(area_where(picture.image, is_lit) == 0);
}

}  // namespace live_test
