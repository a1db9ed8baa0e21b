#include "generators/collage/collage.hpp"
#include "generators/kit/sheets.hpp"
#include "generators/lsystem/lsystem.hpp"
#include "scene/graph/image.hpp"
#include "scene/motion/transition.hpp"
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
  const scene::Mesh half_circle = kit::blade_mesh(180, 0.5);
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

test::Run collage_of(const std::string& text, std::vector<std::string> arguments = {}) {
  const test::Folder folder;
  arguments.push_back(folder.write("a.collage", text));
  return test::generate(arguments, [](kit::Session& session) { collage::run(session, {}); });
}

TEST_CASE("a collage draws its random numbers anew at every place") {
  const std::string algebra = R"(a.b: { constants { depth = 12 },
      parts { box = cube{random(2, 4), 1, 1} },
      transformations { shift = translate(0, normal(20, 2), 0), up = shift, two = scale(1) } })";
  const std::string text =
      GENERATE("a.b: ({ S }, { box:0, up:1, two:2 }, { S -> two[S, S], S -> up[box] }, S)",
               "a.b: ({ s:1, 0:0 }, { box:0, up:1, two:2 }, { q },"
               "      { q[s[x1]] -> two[q[x1], q[x1]], q[0] -> up[box] }, q)",
               "a.b: ({ S = [(0,0), (1,0), (0,1)] }, { S -> S + S, S -> box<up> }, S)") +
      algebra;
  INFO(text);
  const auto sample = [&](const std::string& seed) {
    const auto parts = collage_of(text, {"--seed", seed}).parts();
    Eigen::Array2Xd numbers(2, parts.size());
    for (long i = 0; i < numbers.cols(); ++i)
      numbers.col(i) << parts[i].transform(0, 0), parts[i].transform.translation().y();
    return numbers;
  };
  const Eigen::Array2Xd drawn = sample("1");
  REQUIRE(drawn.cols() == 4096);
  CHECK((drawn.row(0) - 3).square().mean() == Approx(1.0 / 3).margin(0.02));
  CHECK(((drawn.row(1) - 20).abs() < 2).cast<double>().mean() == Approx(0.6827).margin(0.03));
  CHECK(((drawn.row(0) - 3) * (drawn.row(1) - 20)).mean() == Approx(0).margin(0.08));
  CHECK((drawn == sample("1")).all());
  CHECK(!(drawn == sample("2")).all());
}

TEST_CASE("what is free of chance stays shared beside a random symbol") {
  const auto run = collage_of(R"(a.b: ({ S, T }, { box:0, any:1, two:2 },
        { S -> any[T], T -> two[T, T], T -> box }, S)
      a.b: { parts { box = cube{1, 1, 1} },
             transformations { any = scale(random(1, 2)), two = translate(1, 0, 0) } })",
                              {"--depth", "41"});
  CHECK(run.root()->summary().parts == 0x1p40);
}

TEST_CASE("four limbs of a collage close a ring") {
  const auto parts = collage_of(R"(a.b: ({ S }, { on:1, end:0 }, { S -> on[on[on[on[end]]]] }, S)
      a.b: { parts { arc = limb{.1, .1, pi / 2, 90}, end = leaf{.5, 2, 0} },
             operations { on = < bend(pi / 2, 90) > + arc } })")
                         .parts();
  REQUIRE(parts.size() == 5);
  for (const test::Part& part : parts) {
    const scene::Mesh& mesh = *part.shape->mesh();
    CHECK(mesh.texture_coordinates.size() == mesh.positions.size());
    if (open_edges(mesh) > 0) {
      CHECK((tip_of(part) - Vec3(0, 2, 0)).norm() < 1e-6);
      continue;
    }
    double volume = 0;
    for (const auto& triangle : mesh.triangles)
      volume += mesh.area_of(triangle).dot(mesh.positions[triangle[0]].cast<double>()) / 3;
    // Pappus, for a regular dodecagon, whose area is 3 r².
    CHECK(volume == Approx(0.03 * std::numbers::pi / 2).epsilon(0.005));
  }
}

TEST_CASE("a growing collage of bent limbs or of slender cubes is connected") {
  const auto [part, to_tip, foot, tip] = GENERATE(table<std::string, std::string, Vec3, Vec3>(
      {{"limb{.1, .1, 2, 70}", "bend(2, 70)", Vec3::Zero(), kit::end_of_arc(2, 70).translation()},
       {"cube{.1, 2, .1}", "translate(0, 1, 0)", Vec3(0, -0.5, 0), Vec3(0, 0.5, 0)}}));
  const std::string lift = part.starts_with("cube") ? "translate(0, 1, 0)" : "scale(1)";
  const std::string text = fmt::format(
      "a.b: ({{ S }}, {{ fork:2, stem:0 }}, {{ S -> fork[S, S], S -> stem }}, S)\n"
      "a.b: {{ parts {{ stem = {0} }}, operations {{ fork = < {1} . scale(.7) . rotate(0,0,1, 30) "
      ". {2},"
      " {1} . scale(.6) . rotate(1,0,1, -40) . {2} > + stem }} }}",
      part, lift, to_tip);
  const auto parts = test::parts_of(*scene::Transition(collage_of(text, {"--depth", "2"}).root(),
                                                       collage_of(text, {"--depth", "4"}).root())
                                         .at(0.3));
  REQUIRE(parts.size() == 31);
  int loose = 0;
  for (const test::Part& child : parts) {
    double gap = INFINITY;
    for (const test::Part& parent : parts)
      gap = std::min(gap, (parent.transform * tip - child.transform * foot).norm());
    loose += gap > 1e-5 ? 1 : 0;
  }
  CHECK(loose == 1);
}

TEST_CASE("smooth limbs grow as rods, and otherwise change at once") {
  const test::Folder folder;
  const std::string file =
      folder.write("a.lsys", "axiom: A\nsmooth: 4\nangle: 30\nA -> F[+~][+A]-A");
  const auto plant = [&](std::vector<std::string> arguments) {
    arguments.push_back(file);
    return test::generate(arguments, [](kit::Session& s) { lsystem::run(s, false); }).root();
  };
  CHECK(plant({"--depth", "3", "--grow"})->summary().parts == 7 + 7);
  const scene::PrimitivePtr older = plant({"--depth", "3"});
  CHECK(scene::Transition(plant({"--depth", "2"}), older).at(0.5) == older);
}

TEST_CASE("a stem that replaces a leaf does not start with the leaf's width") {
  const auto plant = [](const std::string& axiom) {
    const test::Folder folder;
    return test::generate({folder.write("a.lsys", "width: 0.1\ncurl: 10\naxiom: " + axiom)},
                          [](kit::Session& session) { lsystem::run(session, false); })
        .root();
  };
  for (const test::Part& part :
       test::parts_of(*scene::Transition(plant("F~"), plant("FF~")).at(0.2))) {
    if (part.shape->mesh()->texture_coordinates.empty())
      CHECK(part.transform.linear().col(0).norm() < 0.051);
  }
}

}  // namespace plants_test
