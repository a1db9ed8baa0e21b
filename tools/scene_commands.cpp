#include "tools/scene_commands.hpp"

#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/channel.hpp"
#include "scene/formats/input.hpp"
#include "scene/formats/output.hpp"
#include "scene/graph/stats.hpp"

namespace tools {
namespace {

/// The files named, or nothing if the help was asked for.
std::optional<Arguments> parse(base::CommandLine& line, const Arguments& arguments,
                               std::size_t count) {
  Arguments files;
  line.positional(count == 1 ? "FILE" : "IN_OUT", files,
                  "A recording (.oni, or - for standard input) or a .scene file");
  if (!line.parse(arguments)) return std::nullopt;
  if (files.size() != count) {
    throw base::UsageError(fmt::format("{} files given, expected {}", files.size(), count));
  }
  return files;
}

}  // namespace

int print(const Arguments& arguments) {
  base::CommandLine line("anima print", "Writes the messages of a file, one a line.");
  const auto files = parse(line, arguments, 1);
  if (!files) return 0;
  scene::SceneInput(files->front(), base::tell).play([](const oni::Command& command) {
    fmt::print("{}\n", oni::to_text(command));
  });
  return 0;
}

int stats(const Arguments& arguments) {
  base::CommandLine line("anima stats", "Prints the counts and bounds of a file, as JSON.");
  const auto files = parse(line, arguments, 1);
  if (!files) return 0;
  scene::Stream stream({.defer = true});
  scene::SceneInput(files->front(), base::tell).play([&](const oni::Command& c) {
    stream.apply(c);
  });
  fmt::print("{}\n", scene::stats_json(*stream.root(), stream.ticks));
  return 0;
}

int convert(const Arguments& arguments) {
  base::CommandLine line("anima convert", "Writes IN as OUT, which is one of: " +
                                              base::join(scene::export_extensions(), " "));
  scene::ExportOptions options;
  options.declare(line);
  const auto files = parse(line, arguments, 2);
  if (!files) return 0;
  scene::SceneOutput output(files->back(), options, base::tell);
  scene::SceneInput(files->front(), base::tell).play([&](const oni::Command& c) {
    output.write(c);
  });
  output.finish();
  return 0;
}

int send(const Arguments& arguments) {
  base::CommandLine line("anima send", "Sends a file to a viewer.");
  oni::Destination destination;
  line.text("-h,--host", "HOST", destination.host, "The viewer's host (default localhost)");
  line.number("-p,--port", "PORT", destination.port, 1, 65535, "Its port (default 30000)");
  const auto files = parse(line, arguments, 1);
  if (!files) return 0;
  scene::SceneInput input(files->front(), base::tell);
  const std::string name = std::filesystem::path(files->front()).filename();
  oni::Channel channel(destination, grammars::to_utf8(name), {.on_note = base::tell});
  input.play([&](const oni::Command& command) {
    if (!oni::is<oni::Hello>(command) && !oni::is_end(command)) channel.send(command);
  });
  channel.finish();
  return 0;
}

}  // namespace tools
