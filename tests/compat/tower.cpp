// A generator on the kit: a twisted tower of 2^depth slabs, which is sent as `depth` shapes.
#include "generators/kit/generator.hpp"

namespace {

void build(kit::Session& session) {
  const double twist = session.settings.number("twist", 4.0) * scene::degree;
  session.show_steps(session.settings.depth(6), [&](int depth) {
    kit::Placed tower = kit::cuboid({-6, 0, -6}, {6, 0.8, 6});
    for (int level = 0; level < depth; ++level) {
      const double slabs = std::exp2(level);
      const kit::Placed upper{
          tower.shape, scene::translation({0, slabs, 0}) *
                           scene::rotation(scene::Vec3::UnitY(), twist * slabs) * tower.transform};
      tower = {session.shapes.group({tower, upper})};
    }
    if (session.owns(0)) session.place(tower);
  });
}

}  // namespace

int main(int argc, char** argv) {
  return kit::run_generator(argc, argv, {"tower", "Builds a twisted tower.", {}, build});
}
