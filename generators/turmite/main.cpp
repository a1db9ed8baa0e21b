#include "generators/kit/generator.hpp"
#include "generators/turmite/turmite.hpp"

int main(int argc, char** argv) {
  turmite::Options options;
  const auto declare = [&](base::CommandLine& line) {
    line.text("--rule", "TABLE", options.rule,
              "A turmite table or an ant string, in place of a file");
    line.number("-a", "STEPS", options.steps, 0, 9e15, "The steps to take");
    line.number("--steps-per-tick", "N", options.steps_a_tick, 1, 2e9,
                "The steps between two pictures");
    line.text("-f", "FILE", options.file, "Write a scene file, and send nothing");
    line.number("-o", "0|1", options.only_last, 0, 1,
                "With -f: 0 writes a numbered file after every step");
  };
  return kit::run_generator(
      argc, argv,
      {"turmite", "Runs turmites: Turing machines in two and three dimensions.", declare,
       [&](kit::Session& session) { turmite::run(session, options); }});
}
