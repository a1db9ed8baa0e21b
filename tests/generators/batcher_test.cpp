#include "tests/unit.hpp"

#include "tests/generators/run.hpp"

namespace batcher_test {

using kit::Paint;
using kit::Vec3;

/// Places one shape at each point, and returns what is sent.
test::Run placed_at(const std::vector<Vec3>& points, const std::vector<std::string>& options = {}) {
  return test::generate(options, [&](kit::Session& session) {
    session.show([&] {
      for (const Vec3& point : points) session.place({kit::cube, scene::translation(point)});
    });
  });
}

std::vector<Vec3> row(const Vec3& start, double step, int count) {
  std::vector<Vec3> points;
  points.reserve(count);
  for (int i = 0; i < count; ++i) points.emplace_back(start + Vec3(i * step, 0, 0));
  return points;
}

/// The largest distance between the points and the parts, both in order along x.
double worst_error(std::vector<Vec3> points, const std::vector<test::Part>& parts) {
  std::vector<Vec3> found;
  found.reserve(parts.size());
  for (const test::Part& part : parts) found.emplace_back(part.transform.translation());
  REQUIRE(found.size() == points.size());
  for (auto* list : {&points, &found})
    std::ranges::sort(*list, {}, [](const Vec3& p) { return p.x(); });
  double worst = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    worst = std::max(worst, (points[i] - found[i]).norm());
  return worst;
}

TEST_CASE("a few parts are one entity, and many go in batches of 4096") {
  const test::Run few = placed_at(row({0, 0, 0}, 0.1, 2000));
  CHECK(few.count<oni::Create>() == 1);
  CHECK(few.count<oni::CreateMany>() == 0);
  const test::Run many = placed_at(row({0, 0, 0}, 0.1, 10000));
  CHECK(many.count<oni::Create>() == 0);
  CHECK(many.count<oni::CreateMany>() == 3);
  CHECK(many.root()->summary().parts == 10000);
  CHECK(oni::is_end(many.commands.back()));
  CHECK_THROWS_WITH(placed_at(row({0, 0, 0}, 0.1, 3000), {"--max-parts", "2500"}),
                    Catch::Contains("--max-parts"));
}

TEST_CASE("batches keep their places far from the origin") {
  std::vector<Vec3> points = row({500000, 0, 0}, 0.01, 2100);
  SECTION("in one cluster") { CHECK(placed_at(points).count<oni::CombMany>() == 1); }
  SECTION("in clusters that lie far apart, and are placed in turn") {
    points.clear();
    for (int i = 0; i < 3000; ++i) {
      for (const double x : {-7e8, 0.0, 5e5, 1e11}) points.emplace_back(x + i * 0.01, x / 3, 0);
    }
    CHECK(placed_at(points).count<oni::CombMany>() <= 9);
  }
  SECTION("each alone") { points = row({0.01, 0, 0}, 1e5 + 0.01, 2100); }
  const test::Run run = placed_at(points);
  CHECK(worst_error(points, run.parts()) < 2e-4);
  scene::Stream copy;
  run.stream().replay([&](const oni::Command& command) { copy.apply(command); });
  CHECK(worst_error(points, test::parts_of(*copy.root())) < 2e-4);
}

TEST_CASE("a shape that lies far from its own origin is turned in double precision") {
  const kit::Affine turn = scene::rotation({0, 1, 0}, 0.3);
  std::vector<Vec3> points;
  const test::Run run = test::generate({}, [&](kit::Session& session) {
    std::vector<kit::Placed> far;
    for (const Vec3& point : row({1e7, 0, 0}, 1, 5))
      far.push_back({kit::cube, scene::translation(point)});
    const kit::ShapeId shape = session.shapes.group(far);
    session.show([&] {
      for (const Vec3& point : row({0, 0, 0}, 0.37, 2100)) {
        session.place({shape, scene::translation(point) * turn});
        for (const kit::Placed& one : far)
          points.emplace_back(point + turn * one.transform.translation().eval());
      }
    });
  });
  CHECK(worst_error(points, run.parts()) < 1e-3);
}

TEST_CASE("tints mix into textures and leave vertex colours, shared or flat") {
  const bool flat = GENERATE(false, true);
  const int layers = GENERATE(1, 80);
  Paint tint;
  for (int i = 0; i < layers; ++i) tint = tint.over(Paint::tint({0, 0, 1, 1}, 0.75F));
  const float kept = layers == 1 ? 0.25F : 0;
  const auto parts =
      test::generate(std::vector<std::string>(flat, "--flat"), [&](kit::Session& s) {
        scene::Mesh mesh = *scene::built_in("@cone")->mesh();
        mesh.colours.assign(mesh.positions.size(), {0, 255, 0, 255});
        const Paint texture = s.shapes.texture({1, 1, {{9, 9, 9, 255}}}, {1, 0.5F, 0, 1});
        const kit::ShapeId both =
            s.shapes.group({{kit::cube, kit::Affine::Identity(), texture}, {s.shapes.mesh(mesh)}});
        s.show([&] { s.place({both, kit::Affine::Identity(), tint}); });
      }).parts();
  REQUIRE(parts.size() == 2);
  for (const test::Part& part : parts) {
    const bool is_cube = part.shape->name() == "@cube";
    const kit::Colour own = is_cube ? kit::Colour(1, 0.5F, 0, 1) : kit::Colour::Ones();
    CHECK((part.colour - (kept * own + (1 - kept) * kit::Colour(0, 0, 1, 1))).abs().maxCoeff() <
          0.005);
    CHECK((part.texture != nullptr) == is_cube);
    CHECK(part.shows_vertex_colours == !is_cube);
  }
}

TEST_CASE("a view with wishes goes as two messages") {
  const test::Run run = test::generate({}, [](kit::Session& session) {
    session.send(oni::View{"#102030", std::nullopt, {"a=1", "b=2"}});
    session.wish("a", "x=3");
  });
  CHECK(run.commands.at(0) == oni::Command(oni::View{"#102030"}));
  CHECK(run.stream().view == oni::View{"#102030", std::nullopt, {"b=2", "a=x=3"}});
}

}  // namespace batcher_test
