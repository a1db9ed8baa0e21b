#include "expect.hpp"
#include "generators/kit/generator.hpp"

// All but the kit's own names come by way of its includes.
namespace {

int count = 0;

void strike_a_stage() {
  scene::Stream stream;
  kit::Shapes shapes;
  kit::Stage stage(
      shapes, [&](const oni::Command& command) { stream.apply(command); }, false, 9);
  stage.place({kit::cube});
  stage.flush();
  EXPECT(stream.root()->summary().parts == 1);
  stage.strike();
  EXPECT(stage.is_empty() && stream.root()->summary().parts == 0);
}

void declare(grammars::CommandLine& command_line) {
  command_line.number("--count", "N", count, 1, 99, "How many cubes");
}

void build(kit::Session& session) {
  if (count == 0) throw grammars::UsageError("give --count");
  scene::ProgressBar bar("placing");
  session.show([&] {
    for (int i = 0; i < count; ++i) session.place({kit::cube, scene::translation({2.0 * i, 0, 0})});
  });
}

}  // namespace

int main(int argc, char** argv) {
  strike_a_stage();
  return kit::run_generator(argc, argv, {"row", "Places a row of cubes.", declare, build});
}
