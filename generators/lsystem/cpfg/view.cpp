#include "generators/lsystem/cpfg/view.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "generators/lsystem/cpfg/code.hpp"
#include "generators/lsystem/cpfg/preprocessor.hpp"

namespace lsystem::cpfg {
namespace {

using scene::Vec3;

constexpr std::size_t max_named_files = 500;
constexpr std::size_t max_tropisms = 20;

/// All of cpfg's, with those that have no effect here.
constexpr std::string_view all_keys =
    "ambient light,angle factor,angle increment,antialiasing,auto normals,backface culling,"
    "background,background scene,box,color increment,concave polygons,contour,contour sides,"
    "corrected rotation,cue range,curve,diffuse reflection,elasticity increment,font,"
    "front distance,back distance,function,function set,generate triangles,gllighting,"
    "initial color,initial elasticity,initial line width,initial scale,interpretation past %,"
    "interpretation step,light,light direction,line,line style,line width increment,"
    "polygonization level,projection,rayshade objects,rayshade scale,render mode,scale factor,"
    "scale multiplier,shade mode,shadow map,stereo,stipple,surface,surface ambient,"
    "surface diffuse,tapered lines,texture,torque,tropism,tropism direction,tsurface,twist,"
    "twist of cylinders,view reference point,viewing angle,viewpoint,winfont,"
    "wireframe line width,z buffer";

/// In lower case and with single blanks. Tells of a line that cpfg does not know.
std::string key_of(const grammars::Source& source, std::string_view line) {
  static const auto views = base::split(all_keys, ",");
  static const std::vector<std::string> known(views.begin(), views.end());
  const std::size_t colon = line.find(':');
  const auto words = base::split(line.substr(0, colon));
  if (words.empty()) return "";
  std::string key = base::lower(base::join({words.begin(), words.end()}, " "));
  const auto place = grammars::Location::of(source, words[0]);
  if (colon == line.npos) {
    base::tell(place.warning("this line is left out; expected 'key: value'"));
    return "";
  }
  if (std::ranges::find(known, key) == known.end()) {
    base::tell(place.warning(
        fmt::format("the unknown key '{}' is left out{}", key, base::suggestion(key, known))));
  }
  return key;
}

/// What follows a key's colon.
class Entry {
 public:
  Entry(const grammars::Source& source, std::string_view text, std::filesystem::path folder)
      : place(grammars::Location::of(source, text)),
        words(base::split(text, " \t,:")),
        folder_(std::move(folder)) {}

  double number(std::size_t i = 0) const {
    if (i >= words.size()) place.fail(fmt::format("expected {} values here", i + 1));
    if (const auto plain = base::to_number(words[i])) return *plain;
    const double value = constant_value({place.source, words[i]});
    if (!std::isfinite(value)) place.fail("expected a number");
    return value;
  }
  /// Of a key that takes one number. Like cpfg, it reads "22,5" as 22.
  double only_number() const {
    if (words.size() > 1 && words[0].end() + 1 == words[1].begin() && words[1].begin()[-1] == ',') {
      base::tell(place.warning(
          fmt::format("'{0},{1}' is read as {0}; decimals follow a point", words[0], words[1])));
    }
    return number();
  }
  Vec3 vector(std::size_t i = 0) const { return {number(i), number(i + 1), number(i + 2)}; }
  /// The index of the word after a label, as in "E: 0.2".
  std::optional<std::size_t> after(std::string_view label) const {
    const auto found = std::ranges::find(words, label);
    if (found == words.end() || found + 1 == words.end()) return std::nullopt;
    return found - words.begin() + 1;
  }
  double labelled(std::string_view label, double fallback) const {
    const auto i = after(label);
    return i ? number(*i) : fallback;
  }
  bool says(std::string_view start) const {
    return std::ranges::any_of(words,
                               [&](auto word) { return base::lower(word).starts_with(start); });
  }
  std::filesystem::path path(std::size_t i) const {
    if (i >= words.size()) place.fail("expected a file's name");
    auto found = grammars::resolve_path(folder_, std::string(words[i]));
    if (std::error_code ignored; !std::filesystem::is_regular_file(found, ignored))
      place.fail(fmt::format("there is no file '{}'", words[i]));
    return found;
  }
  grammars::Source source(std::size_t i) const { return grammars::Source::load(path(i)); }

  grammars::Location place;
  std::vector<std::string_view> words;

 private:
  std::filesystem::path folder_;
};

void read_turtle(const std::string& key, const Entry& entry, View& view) {
  static const std::map<std::string_view, double View::*> numbers = {
      {"angle increment", &View::angle},
      {"initial color", &View::colour},
      {"color increment", &View::colour_step},
      {"initial line width", &View::width},
      {"line width increment", &View::width_step},
      {"initial scale", &View::scale},
      {"scale multiplier", &View::scale_factor},
      {"surface ambient", &View::surface_ambient},
      {"surface diffuse", &View::surface_diffuse},
      {"initial elasticity", &View::elasticity},
      {"elasticity increment", &View::elasticity_step}};
  if (numbers.contains(key)) view.*numbers.at(key) = entry.only_number();
  if (key == "angle factor" && entry.only_number() != 0) view.angle = 360 / entry.number();
  if (key == "initial line width") view.in_pixels = entry.says("p");
  if (key == "line style") view.in_pixels = entry.says("pixel");
  if (key == "interpretation past %") view.draws_past_cuts = !entry.says("off");
  if (key == "tsurface" || key == "background scene" || key == "line")
    base::tell(entry.place.warning(
        fmt::format("a {} is not drawn", key == "line" ? "line's surface" : key)));
  if (key == "tapered lines") view.tapered = !entry.says("off");
  if (key == "twist of cylinders") view.twists = entry.says("on");
  if (key == "render mode") view.transparent = !entry.says("shadows");
  if (key == "contour sides") view.sides = int(std::clamp(entry.number(), 3.0, 64.0));
  if (key == "tropism direction") view.pull = entry.vector().normalized();
  if (key == "viewpoint") view.eye = entry.vector();
  if (key == "view reference point") view.target = entry.vector();
  if (key != "tropism" && key != "torque") return;
  const auto direction = entry.after("T");
  if (!direction) entry.place.fail("expected a direction, as in 'T: 0 -1 0'");
  if (view.tropisms.size() == max_tropisms) entry.place.fail("a view has at most 20 tropisms");
  view.tropisms.push_back({entry.vector(*direction).normalized(), entry.labelled("A", 0),
                           entry.labelled("E", 0), entry.labelled("S", 0), key == "torque"});
}

View::Texture read_texture(const Entry& entry) {
  const auto mode = entry.after("E");
  View::Texture texture{{}, entry.labelled("R", 1), mode && entry.words[*mode][0] == 'd'};
  const auto path = entry.path(entry.after("F").value_or(entry.words.size()));
  try {
    texture.image = scene::decode_image(grammars::read_bytes(path), path.string());
  } catch (const std::runtime_error& error) {
    base::tell(entry.place.warning(fmt::format("this texture is left out: {}", error.what())));
  }
  return texture;
}

/// Returns whether the key names a file.
bool read_named_file(const std::string& key, const Entry& entry, View& view) {
  if (key == "function" || key == "function set") {
    const double samples = entry.words.size() > 1 ? std::clamp(entry.number(1), 0.0, 1e4) : 0;
    for (Function& function : read_functions(entry.source(0), int(samples))) {
      if (key == "function set" && !function.name().empty())
        view.macros[function.name()] = std::to_string(view.functions.size() + 1);
      view.functions.push_back(std::move(function));
    }
  } else if (key == "curve") {
    const double samples = entry.words.size() > 1 ? std::clamp(entry.number(1), 2.0, 1e4) : 100;
    view.curves.emplace_back(entry.source(0), int(samples));
  } else if (key == "contour") {
    const Spline spline(entry.source(1), 1000);
    auto& outline = view.contours[entry.number()] = {};
    for (int i = 0; i <= 240; ++i) {
      const Vec3 point = spline.at(i / 240.0);
      outline.emplace_back(-point.y(), point.x());
    }
  } else if (key == "surface") {
    const double size = entry.words.size() > 2 ? entry.number(2) : 1;
    Surface surface(entry.source(1), size > 0 ? size : 1);
    const char32_t letter = std::uint8_t(entry.words[0][0]);
    view.surfaces.insert_or_assign(letter, std::move(surface));
    // The texture follows the two numbers of strips, if those are given.
    if (entry.words.size() == 4 || entry.words.size() == 6)
      view.surface_textures[letter] = entry.number(entry.words.size() - 1);
  } else if (key == "texture") {
    view.textures.push_back(read_texture(entry));
  } else {
    return false;
  }
  return true;
}

/// cpfg's colour files are bytes. A map of text, such as Fractint's, has a row for each colour.
std::string colour_bytes(const std::filesystem::path& path) {
  std::string bytes = grammars::read_bytes(path);
  const std::string text = grammars::to_utf8(bytes);
  const auto first_words = base::split(std::string_view(text).substr(0, 40), " \t,\r\n");
  if (grammars::extension_of(path) != ".map" || first_words.size() < 3 ||
      !std::all_of(first_words.begin(), first_words.begin() + 3,
                   [](std::string_view word) { return base::to_number(word).has_value(); }))
    return bytes;
  const auto source = grammars::Source::load(path);
  bytes.clear();
  for (const std::string_view line : base::split(source.text(), "\n")) {
    const auto words = base::split(line, " \t,");
    for (std::size_t i = 0; i < 3 && !words.empty(); ++i) {
      const double value = i < words.size() ? base::to_number(words[i]).value_or(-1) : -1;
      if (value < 0 || value > 255)
        grammars::Location::of(source, line).fail("expected red, green and blue from 0 to 255");
      bytes += char(std::uint8_t(value));
    }
  }
  return bytes;
}

}  // namespace

View::View(const std::filesystem::path& path) {
  std::size_t files = 0;
  for (const grammars::Source& piece : preprocess(path)) {
    for (const std::string_view line : base::split(piece.text(), "\n")) {
      const std::string key = key_of(piece, line);
      if (key.empty()) continue;
      const Entry entry(piece, line.substr(line.find(':') + 1), path.parent_path());
      read_turtle(key, entry, *this);
      if (read_named_file(key, entry, *this) && ++files > max_named_files)
        entry.place.fail("a view names at most 500 files");
    }
  }
}

Palette::Palette() {
  const std::array<scene::Colour, 4> stops = {
      scene::Colour(0.42F, 0.34F, 0.2F, 1), scene::Colour(0.2F, 0.5F, 0.2F, 1),
      scene::Colour(0.5F, 0.7F, 0.25F, 1), scene::Colour(0.9F, 0.7F, 0.25F, 1)};
  for (std::size_t i = 0; i < colours.size(); ++i) colours[i] = stops[i % stops.size()];
  colours[128] = stops[1];
}

Palette::Palette(const std::filesystem::path& path, bool transparent) : Palette() {
  const std::string bytes = colour_bytes(path);
  const auto colour_at = [&](std::size_t i) {
    return scene::to_colour(
        {std::uint8_t(bytes[i]), std::uint8_t(bytes[i + 1]), std::uint8_t(bytes[i + 2]), 255});
  };
  const bool map = grammars::extension_of(path) == ".map";
  if (bytes.empty() || bytes.size() % (map ? 3 : 15) != 0) {
    throw std::runtime_error(
        fmt::format("cannot read {}: it has {} bytes, expected {} for each colour", path.string(),
                    bytes.size(), map ? 3 : 15));
  }
  background = scene::Rgba{0, 0, 0, 255};
  if (map) {
    has_ramps = true;
    for (std::size_t i = 0; i < std::min(colours.size(), bytes.size() / 3); ++i)
      colours[i] = colour_at(3 * i);
    background = scene::to_rgba(colours[0]);
    return;
  }
  for (std::size_t at = 0; at < bytes.size(); at += 15) {
    const std::size_t index = std::uint8_t(bytes[at]);
    // A part has one colour, so the ambient and the emissive are folded into the diffuse.
    scene::Colour& colour = colours[index];
    colour = 0.8F * (colour_at(at + 2) + colour_at(at + 5)) + colour_at(at + 8);
    colour /= std::max(1.0F, colour.head<3>().maxCoeff());
    colour[3] = transparent ? 1 - float(std::uint8_t(bytes[at + 1])) / 255 : 1;
    if (index == 0) background = scene::to_rgba(colour_at(at + 8));
  }
}

}  // namespace lsystem::cpfg
