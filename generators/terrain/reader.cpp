#include "base/text.hpp"
#include "generators/terrain/landscape.hpp"
#include "grammars/syntax.hpp"

namespace terrain {
namespace {

using grammars::Node;

struct Number {
  const char* name;
  double Landscape::*member;
  kit::Settings::Range limits;
};
constexpr Number numbers[] = {{"size", &Landscape::size, {1e-6, 1e9}},
                              {"height", &Landscape::height, {1e-6, 1e9}},
                              {"roughness", &Landscape::roughness, {0, 1}},
                              {"water", &Landscape::water, {-1, 1}}};

double number_in(const Node& word, kit::Settings::Range limits) {
  if (word.number() < limits.first || word.number() > limits.second)
    word.fail(fmt::format("expected a number from {} to {}", limits.first, limits.second));
  return word.number();
}

/// The words after the sign, up to a comment. A '#' before a digit or letter begins a colour.
std::vector<Node> words_of(const Node& setting) {
  std::vector<Node> words;
  for (const std::string_view word : base::split(setting.at("VALUE").text.substr(1))) {
    if (word == "#" || word.starts_with("//")) break;
    words.push_back({"", grammars::Location::of(setting.location.source, word), word});
  }
  if (words.empty()) setting.at("VALUE").fail("expected a value");
  return words;
}

scene::Colour colour_in(const Node& word) {
  const auto colour = scene::parse_colour(word.text);
  if (!colour) word.fail("expected a colour, as #rrggbb or #rrggbbaa");
  return scene::to_colour(*colour);
}

Scatter read_scatter(const std::vector<Node>& words) {
  Scatter scatter{words[0].unquoted()};
  for (auto word = words.begin() + 1; word != words.end();) {
    const Node& key = *word++;
    const auto next = [&](kit::Settings::Range limits) {
      if (word == words.end())
        key.fail(fmt::format("expected another number after '{}'", key.text));
      return number_in(*word++, limits);
    };
    const auto range = [&](double least, double most) {
      const double low = next({least, most});
      return std::array{low, next({low, most})};
    };
    const std::string name = base::lower(key.text);
    if (name == "height") {
      scatter.heights = range(-10, 10);
    } else if (name == "slope") {
      scatter.slopes = range(0, 90);
    } else if (name == "size") {
      scatter.sizes = range(1e-9, 1e9);
    } else if (name == "distance") {
      scatter.distance = next({1e-9, 1e9});
    } else if (name == "count") {
      scatter.most = next({0, 1e6});
    } else {
      key.fail_unknown("condition", {"height", "slope", "size", "distance", "count"});
    }
  }
  return scatter;
}

void read_setting(const Node& setting, Landscape& landscape) {
  const std::string key = base::lower(setting.at("NAME").text);
  const std::vector<Node> words = words_of(setting);
  const auto* number = std::ranges::find(numbers, key, &Number::name);
  if (key == "scatter") return landscape.scatters.push_back(read_scatter(words));
  if (key == "plain") {
    if (words.size() != 4) words[0].fail("expected four numbers: x, z, radius and height");
    return landscape.plains.push_back(
        {{number_in(words[0], {-1e9, 1e9}), number_in(words[1], {-1e9, 1e9})},
         number_in(words[2], {1e-6, 1e9}),
         number_in(words[3], {-10, 10})});
  }
  if (key == "colours" || key == "colors") {
    landscape.colours.resize(words.size());
    std::ranges::transform(words, landscape.colours.begin(), colour_in);
    return;
  }
  if (number != std::end(numbers)) {
    landscape.*number->member = number_in(words[0], number->limits);
  } else if (key == "depth") {
    landscape.depth = int(words[0].integer(0, max_depth));
  } else if (key == "island" || key == "horizon") {
    const std::string word = base::lower(words[0].text);
    if (word != "true" && word != "false") words[0].fail("expected true or false");
    (key == "island" ? landscape.island : landscape.horizon) = word == "true";
  } else if (key == "rock" || key == "sea") {
    (key == "rock" ? landscape.rock : landscape.sea) = colour_in(words[0]);
  } else {
    setting.at("NAME").fail_unknown(
        "key", {"depth", "size", "height", "roughness", "water", "island", "colours", "rock", "sea",
                "scatter", "horizon", "plain"});
  }
  if (words.size() > 1) words[1].fail("expected one value");
}

}  // namespace

Landscape read_landscape(kit::Session& session) {
  Landscape landscape;
  if (!session.options.files.empty()) {
    const Node file =
        grammars::language::Settings(grammars::Source::load(session.file({".terrain"})));
    for (const Node& setting : file.all("setting")) read_setting(setting, landscape);
  }
  landscape.depth = session.settings.depth(landscape.depth);
  if (landscape.depth > max_depth)
    throw std::runtime_error(fmt::format("depth {} would give 4^{} triangles; depth {} fits",
                                         landscape.depth, landscape.depth, max_depth));
  for (const Number& number : numbers)
    landscape.*number.member =
        session.settings.number(number.name, landscape.*number.member, number.limits);
  landscape.island = session.settings.flag("island", landscape.island);
  landscape.horizon = session.settings.flag("horizon", landscape.horizon);
  return landscape;
}

}  // namespace terrain
