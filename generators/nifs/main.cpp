#include <unistd.h>

#include "generators/kit/generator.hpp"
#include "generators/nifs/nifs.hpp"
#include "oni/child.hpp"

namespace {

int show_in_a_viewer(const std::vector<std::string>& files) {
  const std::filesystem::path viewer = oni::find_program("anima-viewer");
  ::execl(viewer.c_str(), viewer.c_str(), "--private", files[0].c_str(), nullptr);
  throw std::system_error(errno, std::generic_category(), "cannot start anima-viewer");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 2 && argv[1][0] != '-' && std::filesystem::path(argv[0]).filename() == "nifsgen2")
    return base::run_program(argc, argv, show_in_a_viewer);
  std::string format;
  const auto declare = [&](base::CommandLine& line) {
    line.choice("-f", {"pov"}, format, "Write FILE.pov beside FILE.def");
  };
  return kit::run_generator(
      argc, argv,
      {"nifs", "Derives networked iterated function systems: .def, or Fractint's .ifs.", declare,
       [&](kit::Session& session) { nifs::run(session, format); }});
}
