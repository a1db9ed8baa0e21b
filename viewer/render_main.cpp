// anima-render: the viewer without a window and without OpenGL, tracing paths unless told not to.
#include <fmt/core.h>

#include "base/progress.hpp"
#include "base/text.hpp"
#include "grammars/source.hpp"
#include "oni/channel.hpp"
#include "viewer/film.hpp"
#include "viewer/results.hpp"

namespace {

using namespace viewer;
using Arguments = std::vector<std::string>;

/// Takes an option and its value out of the arguments.
std::optional<std::string> extract(Arguments& arguments, const std::string& name) {
  const auto found = std::ranges::find(arguments, name);
  if (arguments.end() - found < 2) return std::nullopt;
  std::string value = found[1];
  arguments.erase(found, found + 2);
  return value;
}

/// A panorama may stand among the files, and `--out` may name a picture or a film.
Arguments in_viewers_words(const Arguments& given) {
  Arguments words{"--headless", "--render", "path"};
  for (const std::string& word : given) {
    const std::string extension = grammars::extension_of(word);
    if (extension == ".hdr" && words.back() != "--sky" && !word.starts_with('-'))
      words.emplace_back("--sky");
    if (words.back() == "--out" && (extension == ".mp4" || extension == ".gif"))
      words.back() = "--video";
    if (words.back() == "--out" &&
        (extension == ".png" || extension == ".jpg" || extension == ".jpeg"))
      words.back() = "--screenshot";
    words.push_back(word);
  }
  return words;
}

Shard read_shard(const std::string& text) {
  const auto pieces = base::split(text, "/");
  const auto number = [&](std::size_t i) {
    const double value = pieces.size() == 2 ? base::to_number(pieces[i]).value_or(-1) : -1;
    return value >= 0 && value <= 1e6 && value == std::floor(value) ? int(value) : -1;
  };
  if (number(0) < 0 || number(0) >= number(1))
    throw base::UsageError(
        fmt::format("--piece is '{}', expected I/N, with I from 0 to N-1", text));
  return {number(0), number(1)};
}

/// Sends its rows or frames where a generator would send a scene, each as a `createTex` that is
/// named by its number.
int render_shard(Shard shard, Arguments arguments) {
  oni::Destination destination{oni::Destination::Kind::standard_output};
  extract(arguments, "--out");
  if (const auto port = extract(arguments, "-p")) {
    destination = {oni::Destination::Kind::connect, extract(arguments, "-h").value_or("localhost"),
                   int(std::clamp(base::to_number(*port).value_or(0), 0.0, 65535.0))};
  }
  auto settings = read_settings(in_viewers_words(arguments));
  if (!settings) return 0;
  oni::Channel channel(destination, "piece", {.on_note = base::tell});
  shard.take = [&](int number, const scene::Image& image) {
    channel.send(scene::to_wire(std::to_string(number), image));
  };
  base::ProgressBar bar("tracing");
  settings->shard = shard;
  settings->film.progress = [&](double fraction) {
    if (bar.update(fraction)) channel.send(oni::Progress{std::clamp(fraction, 0.0, 1.0)});
  };
  if (const int status = run_headless(*settings)) return status;
  channel.finish();
  return 0;
}

int run(Arguments arguments) {
  if (const auto shard = extract(arguments, "--piece"))
    return render_shard(read_shard(*shard), std::move(arguments));
  const auto frames = extract(arguments, "--encode");
  const auto settings = read_settings(in_viewers_words(arguments), "anima-render");
  if (!settings) return 0;
  if (frames && !settings->film.video.empty()) {
    encode(*frames, settings->film.fps, settings->film.video);
    return 0;
  }
  if (settings->screenshot.empty() && !settings->film.is_wanted())
    throw base::UsageError("nothing to write; add --out with a .png, .jpg, .mp4 or .gif");
  return run_headless(*settings);
}

}  // namespace

int main(int argc, char** argv) { return base::run_program(argc, argv, run); }
