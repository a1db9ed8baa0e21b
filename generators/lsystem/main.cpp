#include "generators/kit/generator.hpp"
#include "generators/lsystem/lsystem.hpp"

int main(int argc, char** argv) {
  bool spell_out = false;
  return kit::run_generator(
      argc, argv,
      {"lsystem", "Derives Lindenmayer systems: .lsys, cpfg's models, or Fractint's .l.",
       [&](base::CommandLine& line) { line.flag("--word", spell_out, "Print the derived word"); },
       [&](kit::Session& session) { lsystem::run(session, spell_out); }});
}
