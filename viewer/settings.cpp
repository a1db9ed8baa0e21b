#include "viewer/settings.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "base/text.hpp"
#include "grammars/syntax.hpp"
#include "oni/child.hpp"
#include "scene/formats/input.hpp"
#include "viewer/look.hpp"
#include "viewer/streams/generator_options.hpp"

namespace viewer {
namespace {

using base::UsageError;
using grammars::Node;

/// The value of a line of the configuration file.
struct Value {
  Node node;

  bool on() const {
    const std::string word = base::lower(node.unquoted());
    return word == "1" || word == "yes" || word == "on" || word == "true";
  }

  template <std::size_t Count>
  std::array<float, Count> numbers(std::string_view form, double least, double most) const {
    std::string text = base::lower(node.unquoted());
    for (const std::string_view times : {"x", "×"}) {
      if (const std::size_t at = text.find(times); at != text.npos)
        text.replace(at, times.size(), " ");
    }
    const auto found = base::to_numbers(text);
    if (!found || found->size() != Count) {
      node.fail(fmt::format(
          "expected {}{}", form,
          found && found->size() > Count ? "; a decimal takes a point, not a comma" : ""));
    }
    if (std::ranges::min(*found) < least || std::ranges::max(*found) > most) {
      node.fail(fmt::format("expected {} from {} to {}", form, least, most));
    }
    std::array<float, Count> result{};
    std::ranges::copy(*found, result.begin());
    return result;
  }

  std::array<float, 3> colour() const { return numbers<3>("(r, g, b)", 0, 1); }
};

using Key = void (*)(Settings&, const Value&);

const std::map<std::string, Key> keys = {
    {"WindowSize",
     [](Settings& s, const Value& v) {
       const auto size = v.numbers<2>("WIDTHxHEIGHT", 1, max_picture_side);
       s.size = {int(size[0]), int(size[1])};
     }},
    {"StartPosition",
     [](Settings& s, const Value& v) {
       s.start_position =
           scene::Vec3f(v.numbers<3>("(x, y, z)", -1e18, 1e18).data()).cast<double>();
     }},
    {"ClearColor",
     [](Settings& s, const Value& v) {
       const auto c = v.colour();
       s.style.background = scene::to_rgba({c[0], c[1], c[2], 1});
     }},
    {"FogEnabled", [](Settings& s, const Value& v) { s.style.fog = v.on(); }},
    {"FogColor", [](Settings& s, const Value& v) { s.style.fog_colour = v.colour(); }},
    {"FogRange", [](Settings& s,
                    const Value& v) { s.style.fog_range = v.numbers<2>("(begin, end)", 0, 1e18); }},
    {"FogDensity",
     [](Settings& s, const Value& v) {
       s.style.fog_density = v.numbers<1>("a number", 0, 1e6)[0];
     }},
    {"AlphaTestEnabled", [](Settings& s, const Value& v) { s.style.alpha_test = v.on(); }},
    {"TexturesEnabled", [](Settings& s, const Value& v) { s.style.textures = v.on(); }},
    {"EditorEnabled", [](Settings& s, const Value& v) { s.editor = v.on(); }},
    {"AntialiasingEnabled", [](Settings& s, const Value& v) { s.style.antialias = v.on(); }},
    {"OcclusionEnabled", [](Settings& s, const Value& v) { s.style.occlusion = v.on(); }},
    {"ShadowEnabled", [](Settings& s, const Value& v) { s.style.shadow = v.on(); }},
    {"Host", [](Settings& s, const Value& v) { s.host = v.node.unquoted(); }},
    {"Port", [](Settings& s, const Value& v) { s.port = int(v.node.integer(0, 65535)); }},
    {"MaxReceive",
     [](Settings& s, const Value& v) { s.max_receive = int(v.node.integer(0, 1e9)); }},
    {"ScreenShotDirectory",
     [](Settings& s, const Value& v) { s.screenshot_folder = v.node.unquoted(); }},
    {"ScreenShotFileName",
     [](Settings& s, const Value& v) { s.screenshot_name = v.node.unquoted(); }},
    {"TextEditor",
     [](Settings& s, const Value& v) {
       try {
         s.text_editor = base::split_words(v.node.text);
       } catch (const std::invalid_argument& error) {
         v.node.fail(error.what());
       }
     }},
    {"TextureDirectory",
     [](Settings& s, const Value& v) { s.texture_folders.emplace_back(v.node.unquoted()); }},
};

void read_configuration(const std::filesystem::path& path, Settings& settings) {
  const auto source = grammars::Source::load(path);
  const Node file = grammars::language::Settings(source);
  for (const Node& line : file.all("setting")) {
    const Node& name = line.at("NAME");
    const auto key = std::ranges::find_if(
        keys, [&](const auto& entry) { return base::same_ignoring_case(entry.first, name.text); });
    const Value value{grammars::value_of(line)};
    if (key == keys.end()) {
      try {
        if (set_look(settings.style, name.text, value.node.unquoted())) continue;
      } catch (const std::invalid_argument& error) {
        value.node.fail(error.what());
      }
      base::tell(name.location.warning(fmt::format(
          "unknown key '{}'{}", name.text, base::suggestion(name.text, base::keys_of(keys)))));
    } else if (!value.node.text.empty() || key->first.ends_with("Enabled")) {
      key->second(settings, value);
    }
  }
}

void declare_network(base::CommandLine& line, Settings& s) {
  line.text("-h,--host", "HOST", s.host, "Connect to a generator started with --listen");
  line.number("-p,--port", "PORT", s.port, 0, 65535,
              "The port (default 30000); 0 picks a free one");
  line.text("--bind", "ADDRESS", s.bind,
            "Listen here (default 127.0.0.1); beyond loopback, peers need the token");
  line.text("--announce", "NAME", s.announce,
            "Listen on all addresses, and be found as @NAME; senders need the token");
  line.flag("--private", s.no_listening, "Show the files given, and do not listen");
  line.number("--streams", "N", s.streams, 0, 1e9, "Finish once N streams have ended");
  line.option("--textures", "FOLDER", "A folder that loadTex may read (default ./textures)",
              [&](const std::string& folder) { s.texture_folders.emplace_back(folder); });
}

void declare_picture(base::CommandLine& line, Settings& s) {
  line.number("-W", "PIXELS", s.size.width, 1, max_picture_side, "The width (default 1280)");
  line.number("-H", "PIXELS", s.size.height, 1, max_picture_side, "The height (default 720)");
  line.flag("--tex", s.style.textures, "Show textures, whatever the configuration says");
  line.flag("--alphatest", s.style.alpha_test, "Leave out texels whose alpha is 0.2 or less");
  line.flag("-e", s.editor, "Open the editor");
  line.flag("--parallel", s.parallel, "Use a parallel view");
  line.flag("--every-part", s.every_part, "Draw each part, however small or hidden (slow)");
  line.option(
      "--camera", "EX,EY,EZ,TX,TY,TZ", "The eye and its target (by default it frames the scene)",
      [&](const std::string& text) {
        const auto v = base::to_numbers(text);
        if (!v || v->size() != 6 || scene::Vec3(v->data()) == scene::Vec3(v->data() + 3)) {
          throw UsageError(fmt::format(
              "--camera is '{}', expected two different points, as EX,EY,EZ,TX,TY,TZ", text));
        }
        s.eye_and_target = {scene::Vec3(v->data()), scene::Vec3(v->data() + 3)};
      });
  line.option("--background", "#RRGGBB", "The colour behind the scene",
              [&](const std::string& text) {
                s.style.background = scene::parse_colour(text.starts_with('#') ? text : '#' + text);
                if (!s.style.background)
                  throw UsageError(fmt::format("--background is '{}', expected #rrggbb", text));
              });
  add_look_options(line, s.style);
}

void declare_time(base::CommandLine& line, Settings& s) {
  line.option("--behaviour", "FILE", "Animate the streams as this .beh file says",
              [&](const std::string& file) {
                s.behaviours = std::make_shared<scene::Behaviours>(grammars::Source::load(file));
              });
  line.number("--time", "SECONDS", s.time, 0, 1e9, "Stand at this time; a film begins at it");
  line.text("--frames", "FOLDER", s.film.frames,
            "On finishing, render the timeline as numbered pictures");
  line.text("--video", "FILE", s.film.video, "The same, as an .mp4 or .gif, through ffmpeg");
  line.number("--fps", "N", s.film.fps, 0.01, 1000, "Frames a second (default 25)");
  line.number("--duration", "SECONDS", s.film.seconds, 0.001, 1e6,
              "The film's length (default: the timeline's, or 4)");
  line.number("--speed", "FACTOR", s.film.speed, 0.001, 1000,
              "Seconds of the timeline for one of the film");
  line.flag("--turntable", s.film.turntable, "Take the camera round once in the film");
  line.number("--motion-blur", "N", s.film.blur, 1, 64, "Blend N pictures for each frame");
}

/// The generators of the files among the arguments, or else all, since a file may be opened later.
std::set<std::string> generators_for(const std::vector<std::string>& arguments) {
  std::set<std::string> programs;
  for (const std::string& word : arguments) programs.insert(scene::generator_for(word));
  programs.erase("");
  if (!programs.empty()) return programs;
  for (const std::string& extension : scene::generator_extensions())
    programs.insert(scene::generator_for("file" + extension));
  return programs;
}

void declare_generator_option(base::CommandLine& line, const OfferedOption& offered, Settings& s) {
  const auto take = [&s, name = offered.name](const std::optional<std::string>& value) {
    if (name == "--word" || name == "--list" || name == "--inputs" || name == "--trace")
      throw base::UsageError(name +
                             " prints text and makes no scene; give it to the generator itself");
    s.generator_options.push_back({name, value});
  };
  try {
    if (offered.takes_value) return line.option(offered.name, "VALUE", "For the generator", take);
    line.flag(
        offered.name, [take] { take(std::nullopt); }, "For the generator");
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): the name is taken.
  }
}

bool parse(const std::string& program, const std::vector<std::string>& arguments,
           const std::set<std::string>& generators, Settings& s, std::string& configuration) {
  base::CommandLine line(
      program, program == "anima-render"
                   ? "Traces a picture or a film; --out takes .png, .jpg, .mp4 and .gif too."
                   : "Shows the scenes that generators send, and files.");
  line.positional("FILE", s.files, "Scenes, recordings, or grammars for a generator");
  line.text("-c", "FILE", configuration,
            "The configuration (default ./default.cfg, if it is there)");
  declare_network(line, s);
  declare_picture(line, s);
  declare_time(line, s);
  line.flag("--source", s.source, "Show the grammar beside the scene, to edit it");
  line.flag("--gallery", s.gallery, "Show the list of examples");
  line.flag("--renderer", s.names_renderer, "Print the name of the OpenGL renderer, and exit");
  line.flag("--headless", s.headless, "Open no window; needs no display");
  line.text("--screenshot", "FILE", s.screenshot, "On finishing, write a .png or .jpg");
  line.text("--out", "FILE", s.out, "On finishing, export the scene");
  line.flag("--stats", s.stats, "On finishing, print counts and bounds as JSON");
  s.exporting.declare(line);
  line.footer(
      "Other options, such as --depth, --seed, --set and --grow, go to the generators of grammar\n"
      "files. anima-lsystem --help and its like list them.");
  for (const std::string& generator : generators) {
    for (const OfferedOption& offered : options_of(generator))
      declare_generator_option(line, offered, s);
  }
  if (!line.parse(arguments)) return false;
  const bool announces = !s.announce.empty();
  if (announces && line.has("-h")) throw UsageError("--announce listens, and does not go with -h");
  if (announces && !line.has("--bind")) s.bind = "0.0.0.0";
  s.network_asked_for = line.has("-p") || line.has("-h") || line.has("--bind") || announces;
  if (!line.has("-h") && (s.port == 0 || line.has("--bind") || announces)) s.host.clear();
  return true;
}

}  // namespace

void check_video_name(const std::string& video) {
  const std::string extension = grammars::extension_of(video);
  if (extension != ".mp4" && extension != ".gif")
    throw UsageError(fmt::format("cannot write {}: expected .mp4 or .gif", video));
  oni::find_program("ffmpeg");
}

bool Settings::grows() const {
  return std::ranges::count(generator_options, "--grow", &GeneratorOption::name) > 0;
}

std::optional<Settings> read_settings(const std::vector<std::string>& arguments,
                                      const std::string& program) {
  // The options are read twice: to find the configuration, and then to override it.
  std::string configuration;
  std::set<std::string> generators;
  try {
    if (Settings first; !parse(program, arguments, generators, first, configuration))
      return std::nullopt;
  } catch (const UsageError&) {
    // The generators are asked only if the viewer's own options do not explain the line.
    generators = generators_for(arguments);
    if (Settings first; !parse(program, arguments, generators, first, configuration))
      return std::nullopt;
  }
  if (configuration.empty() && std::filesystem::exists("default.cfg"))
    configuration = "default.cfg";
  Settings settings;
  if (!configuration.empty()) read_configuration(configuration, settings);
  parse(program, arguments, generators, settings, configuration);
  if (settings.texture_folders.empty()) settings.texture_folders = {"textures"};
  if (!settings.screenshot.empty()) scene::check_image_name(settings.screenshot);
  if (!settings.out.empty()) scene::check_export_name(settings.out);
  if (!settings.film.video.empty()) check_video_name(settings.film.video);
  return settings;
}

std::vector<std::string> generator_command(const Settings& settings,
                                           const std::vector<std::string>& files) {
  const std::string generator = scene::generator_for(files[0]);
  std::vector<std::string> command{oni::find_program(generator), "--out", "-"};
  if (settings.headless) command.emplace_back("--rate=0");
  if (settings.watches()) command.emplace_back("--watch");
  for (const auto& [name, value] : settings.generator_options) {
    if (std::ranges::count(options_of(generator), name, &OfferedOption::name) == 0) continue;
    const bool joined = value && !value->empty() && name.starts_with("--");
    command.push_back(joined ? name + '=' + *value : name);
    if (value && !joined) command.push_back(*value);
  }
  command.emplace_back("--");
  command.insert(command.end(), files.begin(), files.end());
  return command;
}

}  // namespace viewer
