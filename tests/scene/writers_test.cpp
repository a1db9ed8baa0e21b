#include "tests/unit.hpp"

#include <cstring>
#include <iterator>

#include "scene/formats/input.hpp"
#include "scene/formats/output.hpp"
#include "scene/formats/welded.hpp"
#include "tests/folder.hpp"

namespace writers_test {

using namespace scene;

PrimitivePtr group_of(const std::vector<Group::Child>& children) {
  return make_primitive("g", Group{children});
}

Group::Child cube_at(const Vec3& place, Rgba colour = {255, 0, 0, 255}) {
  return {built_in("@cube"), translation(place), {plain_material(colour)}};
}

struct Written {
  Written(const PrimitivePtr& root, const std::string& name, const ExportOptions& options = {},
          const oni::View& view = {}) {
    export_scene({root, view, folder.path(name), options,
                  [&](const std::string& line) { warnings += line; }});
    text = folder.read(name);
  }

  /// The numbers of each line that begins with the word.
  std::vector<std::vector<double>> lines(const std::string& word,
                                         const std::string& file = "") const {
    std::vector<std::vector<double>> found;
    std::istringstream all(file.empty() ? text : folder.read(file));
    for (std::string line; std::getline(all, line);) {
      if (!line.starts_with(word + ' ')) continue;
      std::istringstream numbers(line.substr(word.size()));
      found.emplace_back(std::istream_iterator<double>(numbers), std::istream_iterator<double>());
    }
    return found;
  }

  Box obj_box() const {
    Box box;
    for (const auto& v : lines("v")) box.extend(Vec3(v.data()));
    return box;
  }

  test::Folder folder;
  std::string text;
  std::string warnings;
};

TEST_CASE("the built-in shapes weld into closed surfaces without handles") {
  Welder welder(Welder::Apart::nothing);
  for (const char* name : {"@cube", "@sphere", "@cylinder", "@cone"}) {
    Mesh mesh = *built_in(name)->mesh();
    const Welded& welded = welder(*built_in(name)->mesh());
    CHECK(welded.closed);
    CHECK(welded.vertices.firsts.size() == mesh.triangles.size() / 2 + 2);  // Euler's formula
    mesh.triangles.pop_back();
    CHECK(!Welder(Welder::Apart::nothing)(mesh).closed);
  }
}

TEST_CASE("a box has 8 vertices in OBJ and PLY") {
  const PrimitivePtr box = group_of({cube_at({0, 0, 0})});
  const Written obj(box, "a.obj");
  CHECK(obj.lines("v").size() == 8);
  CHECK(obj.lines("vn").size() == 6);
  CHECK(obj.lines("f").size() == 12);
  const std::string ply = Written(box, "a.ply").text;
  CHECK_THAT(ply, Catch::Contains("element vertex 8\n") && Catch::Contains("element face 12\n"));
  CHECK(ply.size() - ply.find("end_header\n") == 11 + 8 * 16 + 12 * 13);
}

TEST_CASE("in OBJ all vertices have a colour or none does, and materials are linear") {
  const Group::Child grey = cube_at({0, 0, 0}, {188, 188, 188, 255});
  const Written plain(group_of({grey}), "a.obj");
  CHECK(plain.lines("v").at(0).size() == 3);
  CHECK(plain.lines("Kd", "a.mtl").at(0).at(0) == Approx(0.5).margin(0.005));
  Mesh mesh = *built_in("@cube")->mesh();
  mesh.colours.assign(mesh.positions.size(), {0, 255, 0, 255});
  mesh.sections[0].material = plain_material({255, 255, 255, 255});
  const Written mixed(group_of({grey, {make_primitive("m", mesh), Affine::Identity()}}), "a.obj");
  for (const auto& vertex : mixed.lines("v")) REQUIRE(vertex.size() == 6);
  CHECK(mixed.lines("v").front()[4] == Approx(188 / 255.0).margin(0.001));
  CHECK(mixed.lines("v").back()[4] == 1);
  CHECK(mixed.lines("Kd", "a.mtl").at(1) == std::vector{0.0, 1.0, 0.0});
}

TEST_CASE("--size sets the longest side, and --up z stands y on z") {
  const PrimitivePtr tower = group_of({cube_at({0, 0.5, 0.5}), cube_at({0, 3.5, 0.5})});
  const Box box = Written(tower, "a.obj", {.up = "z", .size = 100}).obj_box();
  CHECK(box.isApprox(Box(Vec3(-12.5, -25, 0), Vec3(12.5, 0, 100)), 1e-6));
}

TEST_CASE("a part far from the origin keeps its place, or a warning says that it does not") {
  const PrimitivePtr far = group_of({cube_at({500000.01, 0, 0})});
  for (const char* name : {"a.gltf", "a.pov", "a.wrl", "a.scene", "a.oni"})
    CHECK_THAT(Written(far, name).text, Catch::Contains("500000.01"));
  CHECK_THAT(Written(far, "a.wrl", {.vrml = "1"}).text, Catch::Contains("500000.01"));
  for (const char* nodes : {"merged", "instanced"})
    CHECK_THAT(Written(far, "a.gltf", {.nodes = nodes}).text, Catch::Contains("500000.01"));
  CHECK(Written(far, "a.obj").obj_box().min().x() == Approx(499999.51).epsilon(1e-12));
  const std::string ply = Written(far, "a.ply").text;
  double x = 0;
  std::memcpy(&x, &ply[ply.find("end_header\n") + 11], sizeof x);
  CHECK(std::abs(x - 500000.01) == Approx(0.5));
  CHECK_THAT(Written(far, "a.stl").warnings, Catch::Contains("single precision"));
}

TEST_CASE("wishes come back from a recording, and a scene file says that it drops them") {
  const oni::View view{"#112233", std::nullopt, {"look=night"}};
  const PrimitivePtr box = group_of({cube_at({0, 0, 0})});
  const Written recording(box, "a.oni", {}, view);
  Stream stream;
  SceneInput(recording.folder.path("a.oni"), {}).play([&](const oni::Command& c) {
    stream.apply(c);
  });
  CHECK(stream.view == view);
  CHECK_THAT(Written(box, "a.scene", {}, view).warnings, Catch::Contains("wish"));
  CHECK(Written(box, "a.scene").warnings.empty());
}

TEST_CASE("a refused export leaves the old file, in every format") {
  const test::Folder folder;
  for (const std::string& extension : export_extensions()) {
    if (extension == ".oni") continue;
    const std::string path = folder.write("a" + extension, "old");
    CHECK_THROWS_WITH(
        export_scene({group_of({cube_at({0, 0, 0})}), {}, path, {.max_megabytes = 1e-5}}),
        Catch::Contains("--max-size"));
    CHECK(folder.read("a" + extension) == "old");
  }
}

TEST_CASE("batches that wait in temporary files come back whole") {
  const test::Folder folder;
  SceneOutput output(folder.path("a.oni"), {.scale = 2}, {});
  std::vector<float> shifts(300'000);
  for (int i = 0; i < 12; ++i) {
    shifts.back() = float(i);
    output.write(oni::CreateMany{std::to_string(i), "@cube", "shift", oni::Data::pack(shifts)});
  }
  output.finish();
  Stream stream;
  SceneInput(folder.path("a.oni"), {}).play([&](const oni::Command& c) { stream.apply(c); });
  double sum = 0;
  for_each_part({stream.root().get()},
                [&](const Placement& part) { sum += part.transform.translation().z(); });
  CHECK(sum == 2 * (11 * 12 / 2.0));
}

}  // namespace writers_test
