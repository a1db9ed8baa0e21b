#include "generators/turmite/shape_file.hpp"

#include <fmt/core.h>

#include "base/command_line.hpp"
#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"

namespace turmite {
namespace {

void run_other_generator(const std::vector<std::string>& command, const oni::Sink& sink) {
  oni::Loop loop;
  std::vector<std::string> said;
  std::string failure;
  int open_ends = 2;
  const auto close_one = [&] {
    if (--open_ends == 0) loop.stop();
  };
  oni::Child child(loop, {.command = command,
                          .on_line = [&](const std::string& line) { said.push_back(line); },
                          .on_exit =
                              [&](const std::string& how) {
                                failure = how;
                                close_one();
                              }});
  const std::unique_ptr<oni::Link> link = child.take_link();
  link->send(oni::Hello{oni::protocol_version, "turmite"});
  link->start({.on_message =
                   [&](oni::Command&& message) {
                     if (oni::is_end(message)) link->finish();
                     sink(message);
                   },
               .on_bad_message = [&](const std::string& what) { said.push_back(what); },
               .on_end = [&](const oni::Ending&) { close_one(); }});
  loop.run();
  if (!failure.empty())
    throw std::runtime_error(fmt::format("its generator failed:\n{}", base::join(said, "\n")));
  for (const std::string& line : said) base::tell(line);
}

}  // namespace

scene::PrimitivePtr load_shape(const std::filesystem::path& path, std::optional<int> depth) {
  scene::Stream stream;
  const auto apply = [&](const oni::Command& command) { stream.apply(command); };
  const std::string generator = scene::generator_for(path);
  // A world that is shaped like itself would start processes without end.
  if (generator == "anima-turmite")
    throw std::runtime_error("write that world's scene to a file with -f, and name the file here");
  if (generator.empty()) {
    if (depth) throw std::runtime_error("a stored scene takes no depth");
    scene::SceneInput(path, base::tell).play(apply);
    return stream.root();
  }
  std::vector<std::string> command{oni::find_program(generator), "--out", "-", "--rate", "0"};
  if (depth) command.insert(command.end(), {"--depth", std::to_string(*depth)});
  for (const std::string& file : scene::with_partner(std::filesystem::absolute(path))) {
    // Reading it makes it one of our inputs, which are watched and copied to other hosts.
    grammars::read_bytes(file);
    command.push_back(file);
  }
  run_other_generator(command, apply);
  return stream.root();
}

}  // namespace turmite
