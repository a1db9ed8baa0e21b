#include "expect.hpp"
#include "scene/formats/atomic_file.hpp"
#include "scene/formats/input.hpp"
#include "scene/formats/progress.hpp"
#include "scene/motion/cast.hpp"
#include "scene/shapes.hpp"
#include "scene/stats.hpp"

namespace {

void edit_a_material() {
  const scene::MaterialPtr material = std::make_shared<scene::Material>();
  scene::Mesh mesh = scene::solid_mesh(scene::Solid::cube);
  mesh.sections.at(0).material = material;
  const scene::PrimitivePtr cube = scene::make_primitive("cube", mesh);

  std::shared_ptr<scene::Material> shared = cube->mesh()->sections.at(0).material;
  shared->diffuse = scene::Colour(1, 0, 0, 1);
  for (const scene::Primitive* primitive : scene::bottom_up({cube.get()})) primitive->restyle();
  EXPECT(cube->mean_colour().isApprox(scene::Colour(1, 0, 0, 1)));
}

void record_and_play() {
  scene::ProgressBar bar("recording");
  scene::AtomicFile file("two.oni");
  file.write_frame(oni::Create{"a", "@cube"});
  file.write_frame(oni::Create{"b", "@cube"});
  file.write_frame(oni::Paint{"b", "#ff0000"});
  file.write_frame(oni::Tick{oni::end_of_stream});
  file.commit();
  bar.update(1);

  scene::Stream stream;
  scene::SceneInput("two.oni", grammars::tell).play([&](const oni::Command& command) {
    stream.apply(command);
  });
  EXPECT(scene::count_text(stream.root()->summary().parts) == "2");
  stream.definitions.material("#ff0000")->shininess = 5;
  EXPECT(stream.definitions.material("#ff0000")->shininess == 5);

  const scene::Cast cast(stream.entities, "two", scene::Targets{});
  scene::Direction direction;
  EXPECT(cast.pose({}, direction)->summary().parts == 2);
}

}  // namespace

int main() {
  edit_a_material();
  record_and_play();
  EXPECT(scene::generator_for("fern.lsys") == "anima-lsystem");
}
