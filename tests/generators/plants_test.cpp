#include "generators/lsystem/limbs.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "scene/graph/image.hpp"
#include "tests/generators/run.hpp"
#include "tests/unit.hpp"

namespace plants_test {

using scene::Vec3;

std::vector<test::Part> grow(const std::string& text, const test::Folder& folder = {}) {
  return test::generate({folder.write("a.lsys", text)},
                        [](kit::Session& session) { lsystem::run(session, false); })
      .parts();
}

Vec3 tip_of(const test::Part& rod) { return rod.transform * Vec3::UnitY(); }

/// How many edges of the mesh have only one face, once equal corners are joined.
int open_edges(const scene::Mesh& mesh) {
  using Corner = std::array<long, 3>;
  std::map<std::pair<Corner, Corner>, int> edges;
  const auto corner = [&](std::uint32_t i) {
    const scene::Vec3f p = mesh.positions[i] * 997;
    return Corner{std::lround(p.x()), std::lround(p.y()), std::lround(p.z())};
  };
  for (const scene::Triangle& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const Corner a = corner(triangle[i]);
      const Corner b = corner(triangle[(i + 1) % 3]);
      if (a != b) edges[std::minmax(a, b)] += a < b ? 1 : -1;
    }
  }
  return int(std::ranges::count_if(edges, [](const auto& edge) { return edge.second != 0; }));
}

TEST_CASE("a smooth limb has no seam, and is open only at its foot") {
  const auto limb = grow("axiom: F+(40)/(70)!F&(50)F\nwidth: 0.3\nsmooth: 4");
  REQUIRE(limb.size() == 1);
  const scene::Mesh& mesh = *limb[0].shape->mesh();
  CHECK(open_edges(mesh) == 8);
  for (const scene::Triangle& triangle : mesh.triangles)
    CHECK(mesh.area_of(triangle).dot(mesh.normals[triangle[0]].cast<double>()) >= -1e-9);
}

TEST_CASE("bark repeats once along a length of one circumference") {
  const test::Folder folder;
  scene::save_image({1, 1, {{10, 20, 30, 255}}}, folder.path("a #1.png"));
  const auto limb = grow("axiom: F(2 * pi)\nwidth: 1\nbark: \"a #1.png\"", folder);
  REQUIRE(limb.size() == 1);
  CHECK(limb[0].texture != nullptr);
  const scene::Mesh& mesh = *limb[0].shape->mesh();
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
    if (const double y = mesh.positions[i].y(); std::abs(y - 2 * std::numbers::pi) < 1e-4)
      CHECK(mesh.texture_coordinates[i].y() == Approx(2));
  }
  CHECK_THROWS_WITH(grow("axiom: F\nbark: none.png"), Catch::Contains("a.lsys:2:7"));
}

TEST_CASE("the rib of a curved leaf is an arc of length 1") {
  const scene::Mesh half_circle = lsystem::blade_mesh(180, 0.5);
  CHECK((half_circle.positions.back().cast<double>() - Vec3(0, 0, -2 / std::numbers::pi)).norm() <
        1e-5);
  const auto leaves = grow("axiom: ~(2, 0, 0.5) ~(2, 1, 0.51) ~\ncurl: 90");
  REQUIRE(leaves.size() == 3);
  CHECK(leaves[0].shape == leaves[1].shape);
  CHECK(leaves[0].shape->summary().box.sizes().head<2>().isApprox(Eigen::Vector2d(0.5, 1), 1e-5));
  CHECK(leaves[2].shape->summary().box.min().z() == Approx(-2 / std::numbers::pi));
}

TEST_CASE("a plant is pruned to a shape, and its trunk grows up into it") {
  const test::Folder folder;
  test::generate({"--out", folder.path("box.oni")}, [](kit::Session& session) {
    session.show([&] { session.place(kit::cuboid({-2.5, 2.5, -1}, {1.5, 5.5, 1})); });
  });
  // Of the trunk 5 steps stay. At heights 3, 4 and 5, so do 2 to the left and 1 to the right.
  const auto rods = grow("axiom: A\ndepth: 8\nprune: box.oni\nA -> F[+FFF[F]~][-FFF]A", folder);
  CHECK(rods.size() == 5 + 3 * 3);
}

TEST_CASE("of two branches that would meet, the one nearer to the root stays") {
  // The first would cross the second at (-1, 1), after 4 steps to the other's 2.
  const std::string cross = "axiom: F[F+F+FF][+FF]\nwidth: 0.1";
  CHECK(grow(cross).size() == 7);
  const auto rods = grow(cross + "\nclearance: 0.2");
  CHECK(rods.size() == 5);
  CHECK(std::ranges::any_of(rods,
                            [](const auto& rod) { return tip_of(rod).isApprox(Vec3(-2, 1, 0)); }));
}

}  // namespace plants_test
