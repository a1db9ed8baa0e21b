#include "generators/kit/generator.hpp"
#include "generators/nifs/nifs.hpp"

int main(int argc, char** argv) {
  std::string format;
  const auto declare = [&](base::CommandLine& line) {
    line.choice("-f", {"pov"}, format, "Write FILE.pov beside FILE.def");
  };
  return kit::run_generator(
      argc, argv,
      {"nifs", "Derives networked iterated function systems: .def, or Fractint's .ifs.", declare,
       [&](kit::Session& session) { nifs::run(session, format); }});
}
