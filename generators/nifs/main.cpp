#include "generators/kit/generator.hpp"
#include "generators/nifs/fractint.hpp"
#include "generators/nifs/reader.hpp"

int main(int argc, char** argv) {
  std::string format;
  const auto declare = [&](grammars::CommandLine& line) {
    line.choice("-f", {"pov"}, format, "Write FILE.pov beside FILE.def");
  };
  const auto run = [&](kit::Session& session) {
    auto path = session.file({".def", ".ifs"});
    const auto source = grammars::Source::load(path);
    const bool fractint = grammars::extension_of(path) == ".ifs";
    if (!format.empty() && session.options.out.empty())
      session.options.out = path.replace_extension(format);
    if (fractint) return nifs::show_fractint(source, session);
    if (const auto networks = nifs::read_definitions(source, session))
      nifs::show(*networks, session);
  };
  return kit::run_generator(
      argc, argv,
      {"nifs", "Derives networked iterated function systems: .def, or Fractint's .ifs.", declare,
       run});
}
