#include "base/become.hpp"
#include "generators/kit/generator.hpp"
#include "generators/nifs/nifs.hpp"

namespace {

int show_in_a_viewer(const std::vector<std::string>& files) {
  base::become("anima-viewer", {"--private", files[0]});
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 2 && argv[1][0] != '-' && std::filesystem::path(argv[0]).filename() == "nifsgen2")
    return base::run_program(argc, argv, show_in_a_viewer);
  std::string format;
  kit::Question question;
  const auto declare = [&](base::CommandLine& line) {
    line.choice("-f", {"pov"}, format, "Write FILE.pov beside FILE.def");
    question.declare(line);
  };
  return kit::run_generator(
      argc, argv,
      {"nifs", "Derives networked iterated function systems: .def, or Fractint's .ifs.", declare,
       [&](kit::Session& session) { nifs::run(session, format, question); }});
}
