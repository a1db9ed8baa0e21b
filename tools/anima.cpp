// The front door: hands each request to the program or subcommand that serves it.
#include <fmt/core.h>
#include <unistd.h>

#include <map>
#include <set>

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"
#include "tools/scene_commands.hpp"

namespace {

using tools::Arguments;

constexpr std::string_view usage = R"(Commands:
  anima                       Open the gallery of examples
  anima FILE... [options]     Show grammars, scenes and recordings in a viewer of their own
  anima FILE.arr              Open a worksheet in the editor
  anima KIND ...              Run anima-KIND: viewer, arranger, run, or a generator
                              (chaincode, nifs, collage, turmite, lsystem, terrain, vehicle)
  anima render FILE --out OUT Trace a picture or a film, without a window
  anima print FILE            Write the messages of a scene or recording, one a line
  anima stats FILE            Print its counts and bounds
  anima convert IN OUT        Write it in another format
  anima send FILE -h H -p P   Send it to a viewer
  anima doctor [HOST]         Say what is installed, and whether a launch and OpenGL work
  anima discover              List the viewers and generators that are announced
  anima pair HOST             Fetch that host's token over ssh)";

[[noreturn]] void become(const std::string& program, Arguments arguments) {
  arguments.insert(arguments.begin(), oni::find_program(program));
  std::vector<char*> pointers;
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  ::execv(pointers[0], pointers.data());
  throw std::system_error(errno, std::generic_category(), "cannot start " + program);
}

int ask_anima_run(const std::string& flag, Arguments arguments) {
  arguments.insert(arguments.begin(), flag);
  become("anima-run", std::move(arguments));
}

int run(const Arguments& arguments) {
  static const std::map<std::string, int (*)(const Arguments&)> commands = {
      {"print", tools::print},
      {"stats", tools::stats},
      {"convert", tools::convert},
      {"send", tools::send},
      {"doctor", [](const Arguments& rest) { return ask_anima_run("--doctor", rest); }},
      {"discover", [](const Arguments& rest) { return ask_anima_run("--discover", rest); }},
      {"pair", [](const Arguments& rest) { return ask_anima_run("--pair", rest); }}};
  std::set<std::string> programs = {"viewer", "arranger", "run", "render"};
  for (const std::string& extension : scene::generator_extensions()) {
    programs.insert(scene::generator_for("file" + extension).substr(6));
  }
  const bool has_display =
      std::getenv("DISPLAY") != nullptr || std::getenv("WAYLAND_DISPLAY") != nullptr;
  if (arguments.empty() && has_display)
    become("anima-viewer", {"--private", "--gallery", "--source"});
  const std::string first = arguments.empty() ? "--help" : arguments[0];
  if (first == "--help" || first == "-help" || first == "--version") {
    base::CommandLine line("anima", "AnimaLab grows 3D worlds from grammars.");
    line.footer(std::string(usage));
    line.parse({first});
    return arguments.empty() ? 2 : 0;
  }
  const Arguments rest(arguments.begin() + 1, arguments.end());
  if (commands.contains(first)) return commands.at(first)(rest);
  if (programs.contains(first)) become("anima-" + first, rest);
  if (grammars::extension_of(first) == ".arr") become("anima-arranger", arguments);
  if (grammars::extension_of(first).empty() && !first.starts_with('-') &&
      !scene::is_stored_scene(first)) {
    Arguments known = base::keys_of(commands);
    known.insert(known.end(), programs.begin(), programs.end());
    throw base::UsageError(
        fmt::format("unknown command '{}'{}", first, base::suggestion(first, known)));
  }
  Arguments for_viewer = arguments;
  for_viewer.insert(for_viewer.begin(), {"--private", "--source"});
  become("anima-viewer", for_viewer);
}

}  // namespace

int main(int argc, char** argv) { return base::run_program(argc, argv, run); }
