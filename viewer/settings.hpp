#pragma once

#include "render/camera.hpp"
#include "render/style.hpp"
#include "scene/formats/export.hpp"
#include "scene/motion/behaviour.hpp"

namespace render {
class Accelerator;
}

namespace viewer {

inline constexpr int max_picture_side = 16384;

struct Film {
  std::string frames;
  std::string video;
  double fps = 25;
  std::optional<double> seconds;
  double speed = 1;
  bool turntable = false;
  /// Pictures for each frame.
  int blur = 1;
  /// Gets the fraction done, and may throw to cancel. By default there is a bar on the terminal.
  std::function<void(double)> progress;

  bool is_wanted() const { return !frames.empty() || !video.empty(); }
};

/// Throws if the film could not be written, so that this shows before its frames are made.
void check_video_name(const std::string& video);

/// One process's share of the rows of a screenshot, or of the frames of a film.
struct Shard {
  int index = 0;
  int count = 1;
  /// Gets each piece, in place of a file, with the number of its first row or of its frame.
  std::function<void(int number, const scene::Image&)> take;
};

struct GeneratorOption {
  std::string name;
  std::optional<std::string> value;
};

/// What the viewer was asked for: built-in values, under the configuration file, under the options.
struct Settings {
  render::Size size{1280, 720};
  render::Style style;
  std::optional<scene::Vec3> start_position;
  std::optional<std::array<scene::Vec3, 2>> eye_and_target;
  bool parallel = false;
  /// Cuts nothing short and draws every part with OpenGL: slow, and the reference for the cut.
  bool every_part = false;
  /// What does that, in a program that has OpenGL.
  std::shared_ptr<render::Accelerator> accelerator;
  bool editor = false;
  bool headless = false;
  bool names_renderer = false;
  bool source = false;
  bool gallery = false;
  /// The command that opens a file in the user's own editor.
  std::vector<std::string> text_editor{"xdg-open"};

  std::shared_ptr<const scene::Behaviours> behaviours;
  std::optional<double> time;
  Film film;
  Shard shard;

  std::string host;
  int port = 30000;
  std::string bind = "127.0.0.1";
  std::string announce;
  /// Whether -p, -h or --bind was given.
  bool network_asked_for = false;
  bool no_listening = false;
  /// Commands to take between two frames; 0 is all that arrive.
  int max_receive = 0;
  std::optional<int> streams;

  std::vector<std::string> files;
  /// Each is passed on to those generators of grammar files that have it.
  std::vector<GeneratorOption> generator_options;
  std::vector<std::filesystem::path> texture_folders;

  std::string screenshot_folder = ".";
  std::string screenshot_name = "screenshot.png";
  std::string screenshot;
  std::string out;
  bool stats = false;
  scene::ExportOptions exporting;

  /// Whether generators stay, to follow their files and parameters.
  bool watches() const { return !headless && !streams; }
  bool grows() const;
};

/// The command that sends the scene of these grammar files to its standard output.
std::vector<std::string> generator_command(const Settings& settings,
                                           const std::vector<std::string>& files);

/// Nothing if --help or --version was answered. Throws base::UsageError and SourceError.
std::optional<Settings> read_settings(const std::vector<std::string>& arguments,
                                      const std::string& program = "anima-viewer");

}  // namespace viewer
