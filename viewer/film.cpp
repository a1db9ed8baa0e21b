#include "viewer/film.hpp"

#include <fstream>

#include "base/atomic_file.hpp"
#include "base/progress.hpp"
#include "grammars/source.hpp"
#include "oni/child.hpp"
#include "viewer/results.hpp"

namespace viewer {

namespace fs = std::filesystem;

namespace {

struct ScratchFolder {
  ScratchFolder() {
    std::string name = fs::temp_directory_path() / "anima-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make " + name);
    path = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }
  fs::path path;
};

/// Browsers show a GIF's frame for a tenth of a second if it asks for less than a fiftieth.
constexpr double most_gif_fps = 50;

/// ffmpeg works inside the scratch folder, and so never sees a name of the user's.
void run_ffmpeg(const fs::path& folder, double fps, const std::vector<std::string>& arguments) {
  std::vector<std::string> command{oni::find_program("ffmpeg"), "-nostdin", "-loglevel", "error"};
  command.insert(command.end(), {"-framerate", fmt::format("{}", fps), "-i", "frame%05d.png"});
  command.insert(command.end(), arguments.begin(), arguments.end());
  oni::Loop loop;
  std::string failure;
  const oni::Child child(loop, {.command = command,
                                .folder = folder,
                                .text_output = true,
                                .on_line = base::tell,
                                .on_exit = [&](const std::string& why) {
                                  failure = why;
                                  loop.stop();
                                }});
  loop.run();
  if (!failure.empty()) throw std::runtime_error("ffmpeg " + failure);
}

/// The mean of several pictures, with squares standing in for linear light.
class Exposure {
 public:
  void add(scene::Image image) {
    last_ = std::move(image);
    sums_.resize(last_.pixels.size(), scene::Colour::Zero());
    for (std::size_t i = 0; i < sums_.size(); ++i)
      sums_[i] += scene::to_colour(last_.pixels[i]).square();
    ++count_;
  }

  scene::Image mean() {
    for (std::size_t i = 0; i < sums_.size(); ++i)
      last_.pixels[i] = scene::to_rgba((sums_[i] / count_).sqrt());
    return std::move(last_);
  }

 private:
  scene::Image last_;
  std::vector<scene::Colour> sums_;
  float count_ = 0;
};

/// When the first step that has parts is reached. A behaviour may begin with nothing on purpose.
double first_sight(const Snapshot& snapshot) {
  std::optional<double> first;
  for (const auto& [now, steps] : snapshot.tracks) {
    if (now.root->empty() && !steps) continue;
    if (!steps || now.actors) return 0;
    const auto step =
        std::ranges::find_if(*steps, [](const StreamMoment& one) { return !one.root->empty(); });
    if (step == steps->end()) continue;
    const double time = double(step - steps->begin()) / Player::rate_of(steps->size());
    first = std::min(first.value_or(time), time);
  }
  return first.value_or(0);
}

/// For so long, a video of steps shows the last, which would else be gone after one frame.
constexpr double seconds_of_rest = 1.5;

bool has_steps(const Snapshot& snapshot) {
  return std::ranges::any_of(snapshot.tracks, [](const Snapshot::Track& track) {
    return track.steps && track.steps->size() > 1;
  });
}

}  // namespace

void encode(const fs::path& folder, double fps, const fs::path& video) {
  const std::string name = "film" + grammars::extension_of(video);
  if (name == "film.gif") {
    // In one pass, every frame would wait in memory for the palette.
    run_ffmpeg(folder, fps, {"-vf", "palettegen=128", "-update", "1", "palette.png"});
    run_ffmpeg(folder, fps,
               {"-i", "palette.png", "-lavfi", "paletteuse=dither=bayer:bayer_scale=5", name});
  } else {
    // Left unsaid, ffmpeg converts by BT.601, and players take a large film for BT.709.
    run_ffmpeg(
        folder, fps,
        {"-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p",
         "-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", name});
  }
  base::AtomicFile file(video);
  std::ifstream encoded(folder / name, std::ios::binary);
  for (std::string chunk(1 << 20, '\0');
       encoded.read(chunk.data(), std::ssize(chunk)).gcount() > 0;)
    file.write({chunk.data(), std::size_t(encoded.gcount())});
  if (!encoded.eof()) throw std::runtime_error("cannot read what ffmpeg wrote");
  file.commit();
}

void write_film(const Settings& settings, const Snapshot& snapshot, const render::Camera& camera,
                const render::Style& style) {
  Film film = settings.film;
  if (grammars::extension_of(film.video) == ".gif" && film.fps > most_gif_fps) {
    film.fps = most_gif_fps;
    base::tell(fmt::format(
        "note: the film has {} frames a second, the most that browsers play of a GIF", film.fps));
  }
  Player player;
  player.notice_ticks(snapshot.ticks, 0);
  const double start = settings.time.value_or(first_sight(snapshot));
  const auto [end, goes_on] = player.extent(snapshot);
  const double left = (end - start) / film.speed;
  const double seconds = film.seconds.value_or(left > 0 ? left : 4);
  // A film that ends with the timeline shows its last moment too. A turntable's would be its first.
  const bool ends_with_timeline = !film.seconds && !film.turntable;
  const double moving =
      std::max(1.0, std::round(seconds * film.fps) + (ends_with_timeline ? 1 : 0));
  if (moving > 99999)
    throw std::runtime_error(fmt::format(
        "the film would have {} frames, and the limit is 99999; shorten it with --duration",
        moving));
  const Shard& shard = settings.shard;
  const bool rests = ends_with_timeline && left > 0 && !goes_on && has_steps(snapshot) &&
                     (!film.video.empty() || shard.take);
  const double count = moving + (rests ? std::round(seconds_of_rest * film.fps) : 0);
  const ScratchFolder scratch;
  if (!film.frames.empty() && !shard.take) fs::create_directories(film.frames);
  Photographer photographer(settings);
  base::ProgressBar bar("filming");
  const auto advance = [&](double frames) {
    film.progress ? film.progress(frames / count) : void(bar.update(frames / count));
  };
  const auto expose = [&](int number) {
    Exposure exposure;
    for (int sample = 0; sample < film.blur; ++sample) {
      const double now = (number + 0.5 * sample / film.blur) / film.fps;
      const Player::Frame frame = player.at(snapshot, start + now * film.speed);
      render::Camera turned = frame.camera(camera);
      if (film.turntable) turned.orbit(360 * scene::degree * now / seconds, 0);
      render::Shot shot{frame.drawn,         turned,
                        frame.style(style),  settings.size,
                        settings.every_part, std::uint32_t(sample)};
      shot.style.tracing = shot.style.tracing.shared_among(film.blur);
      exposure.add(photographer.take(
          shot, [&](double done) { advance(number + (sample + done) / film.blur); }));
    }
    return exposure.mean();
  };
  std::optional<scene::Image> at_rest;
  for (int number = shard.index; number < count && !photographer.is_interrupted();
       number += shard.count) {
    if (number >= moving && !at_rest) at_rest = expose(int(moving));
    const scene::Image picture = at_rest ? *at_rest : expose(number);
    advance(number + 1);
    if (shard.take) {
      shard.take(number, picture);
      continue;
    }
    const std::string name = fmt::format("frame{:05}.png", number);
    const fs::path path =
        fs::absolute(film.frames.empty() ? scratch.path : fs::path(film.frames)) / name;
    scene::save_image(picture, path);
    if (!film.frames.empty()) fs::create_symlink(path, scratch.path / name);
  }
  if (!film.video.empty()) encode(scratch.path, film.fps, film.video);
}

}  // namespace viewer
