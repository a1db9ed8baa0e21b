#include "base/become.hpp"
#include "generators/kit/generator.hpp"
#include "generators/turmite/turmite.hpp"
#include "grammars/source.hpp"

namespace {

/// The viewer hands the other options back to the generator that it starts.
[[noreturn]] void edit(std::vector<std::string> arguments) {
  std::erase(arguments, "-e");
  if (std::ranges::count(arguments, ".tur", grammars::extension_of) == 0)
    arguments.emplace_back("world.tur");
  arguments.insert(arguments.begin(), {"--private", "--source"});
  base::become("anima-viewer", std::move(arguments));
}

}  // namespace

int main(int argc, char** argv) {
  turmite::Options options;
  const auto open_editor = [&] { edit({argv + 1, argv + argc}); };
  const auto declare = [&](base::CommandLine& line) {
    line.text("--rule", "TABLE", options.rule,
              "A turmite table or an ant string, in place of a file");
    line.number("-a", "STEPS", options.steps, 0, 9e15, "The steps to take");
    line.number("--steps-per-tick", "N", options.steps_a_tick, 1, 2e9,
                "The steps between two pictures");
    line.flag("-e", open_editor, "Edit the file, or world.tur, in a viewer");
    line.text("-f", "FILE", options.file, "Write a scene file, and send nothing");
    line.number("-o", "0|1", options.only_last, 0, 1,
                "With -f: 0 writes a numbered file after every step");
  };
  return kit::run_generator(
      argc, argv,
      {"turmite", "Runs turmites: Turing machines in two and three dimensions.", declare,
       [&](kit::Session& session) { turmite::run(session, options); }});
}
