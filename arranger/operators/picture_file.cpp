#include "arranger/operators/picture_file.hpp"

#include <fmt/core.h>

#include <set>

#include "base/atomic_file.hpp"
#include "base/text.hpp"

namespace arranger {
namespace {

namespace fs = std::filesystem;

constexpr const char* render_program = "anima-render";

std::shared_ptr<const fs::path> make_scratch_folder() {
  std::string name = fs::absolute(fs::temp_directory_path()) / "anima-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot make " + name);
  return {new fs::path(name), [](const fs::path* folder) {
            std::error_code ignored;
            fs::remove_all(*folder, ignored);
            delete folder;
          }};
}

}  // namespace

bool PictureFile::writes(const fs::path& path) {
  return std::set<std::string>{".png", ".jpg", ".jpeg", ".mp4", ".gif"}.contains(
      grammars::extension_of(path));
}

bool PictureFile::only_shapes_the_picture(const std::string& word) {
  static const std::set<std::string> options = {"--time",      "--duration",    "--speed",
                                                "--turntable", "--motion-blur", "--camera",
                                                "--parallel",  "--transparent", "--background",
                                                "--alphatest", "--no-denoise",  "--every-part"};
  return options.contains(word) || base::to_numbers(word) || scene::parse_colour(word) ||
         scene::parse_colour('#' + word);
}

std::vector<Key> PictureFile::keys() {
  using Type = Key::Type;
  std::vector<Key> keys = {
      {"Width", Type::integer, "1280", "Of a picture or a film, in pixels", 1, 8192},
      {"Height", Type::integer, "720", "Of a picture or a film, in pixels", 1, 8192},
      {"FPS", Type::number, "25", "A film's frames a second", 0.01, 1000},
      {"Arguments", Type::words, "", "More options for anima render, such as --time 12"},
      {"Shards", Type::integer, "1", "The processes that share the rows or frames", 1, 1000}};
  for (const Key& key : job_keys()) {
    if (key.name != "File" && key.name != "Program" && key.name != "Arguments") keys.push_back(key);
  }
  return keys;
}

PictureFile::PictureFile(Context& context, const fs::path& path)
    : context_(context),
      path_(fs::absolute(path)),
      scratch_(make_scratch_folder()),
      living_hosts_(hosts_of(context.values(), context.general())),
      shards_(context.values().integer("Shards")) {
  const base::AtomicFile trial(path_);
  if (is_film()) {
    oni::find_program("ffmpeg");
    return;
  }
  picture_ = {context.values().integer("Width"), context.values().integer("Height")};
  picture_.pixels.resize(std::size_t(picture_.width) * picture_.height);
}

bool PictureFile::is_film() const {
  return grammars::extension_of(path_) == ".mp4" || grammars::extension_of(path_) == ".gif";
}

/// Browsers play no GIF faster than 50 frames a second.
std::string PictureFile::frame_rate() const {
  const double wanted = context_.values().number("FPS");
  return fmt::format("{}",
                     grammars::extension_of(path_) == ".gif" ? std::min(wanted, 50.0) : wanted);
}

JobSpec PictureFile::spec_for(std::size_t number) const {
  static const std::vector<Key> known = job_keys();
  const Values& values = context_.values();
  Section section = values.section();
  section.set("Program", render_program);
  section.erase("File");
  JobSpec spec = read_job_spec({std::move(section), known}, context_.general(), number);
  if (!living_hosts_.empty()) spec.host = living_hosts_[number % living_hosts_.size()];
  spec.files = {recording()};
  // Only files travel to other hosts, and a stream may not name one.
  if (grammars::extension_of(values.text("Sky")) == ".hdr")
    spec.files.push_back(fs::absolute(context_.folder() / values.text("Sky")));
  // A shard writes no file, so the name only says what is wanted.
  spec.arguments.insert(spec.arguments.end(),
                        {"-W", std::to_string(values.integer("Width")), "-H",
                         std::to_string(values.integer("Height")), "--fps", frame_rate(),
                         is_film() ? "--frames" : "--screenshot", "piece.png", "--piece",
                         fmt::format("{}/{}", number, shards_.size())});
  if (values.has("Render"))
    spec.arguments.insert(spec.arguments.end(), {"--render", values.text("Render")});
  return spec;
}

void PictureFile::start() {
  for (std::size_t number = 0; number < shards_.size(); ++number) {
    Shard& shard = shards_[number];
    if (!std::exchange(shard.due, false)) continue;
    JobSpec spec = spec_for(number);
    shard.host = spec.host;
    const auto guarded = [this](const auto& work) {
      try {
        work();
      } catch (const std::runtime_error& error) {
        context_.fail(error.what());
      }
    };
    const Job::Handlers handlers{
        .on_message =
            [this, guarded](oni::Command&& command) {
              if (const auto* piece = std::get_if<oni::CreateTex>(&command))
                guarded([&] { take(*piece); });
            },
        .on_end = [this, guarded, &shard](
                      const std::string& failure) { guarded([&] { ended(shard, failure); }); }};
    shard.job.reset();
    shard.job = std::make_unique<Job>(context_, context_, std::move(spec), handlers);
  }
}

void PictureFile::take(const oni::CreateTex& piece) {
  const double number = base::to_number(piece.name).value_or(-1);
  const scene::Image image{int(piece.width), int(piece.height), piece.data.unpack<scene::Rgba>()};
  const bool fits = image.width == context_.values().integer("Width") && number >= 0 &&
                    image.pixels.size() == std::size_t{piece.width} * piece.height &&
                    (is_film() ? number <= 99999 : number + image.height <= picture_.height);
  if (!fits) throw std::runtime_error("a shard has sent a piece of another picture");
  if (is_film())
    return scene::save_image(image, *scratch_ / fmt::format("frame{:05}.png", int(number)));
  std::ranges::copy(image.pixels, picture_.pixels.begin() + std::ptrdiff_t(number) * image.width);
}

/// A shard is the same on any host. Without hosts to choose from, it gets one more try.
void PictureFile::ended(Shard& shard, const std::string& failure) {
  if (failure.empty()) {
    shard.ended = true;
    if (std::ranges::all_of(shards_, &Shard::ended)) assemble();
    return;
  }
  const bool lost_host = shard.job->has_lost_its_host();
  if (lost_host) std::erase(living_hosts_, shard.host);
  const std::string cause = failure.substr(0, failure.find('\n'));
  const bool refused = cause.find("status 2") != cause.npos && !lost_host;
  if (refused || (lost_host ? living_hosts_.empty() : std::exchange(shard.retried, true)))
    return context_.fail(failure);
  context_.log(fmt::format("warning: {}; its shard is done again", cause));
  shard.due = true;
  context_.wake();
}

void PictureFile::assemble() {
  if (!is_film()) {
    scene::save_image(picture_, path_);
    return context_.finish();
  }
  encoder_ = std::make_unique<oni::Child>(
      context_.loop(),
      oni::Child::Options{.command = {oni::find_program(render_program), "--encode", *scratch_,
                                      "--fps", frame_rate(), "--video", path_},
                          .text_output = true,
                          .on_line = [this](const std::string& line) { context_.log(line); },
                          .on_exit =
                              [this](const std::string& failure) {
                                failure.empty() ? context_.finish()
                                                : context_.fail("encoding the film " + failure);
                              }});
}

}  // namespace arranger
