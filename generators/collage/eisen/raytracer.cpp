#include "generators/collage/eisen/raytracer.hpp"

#include <fmt/core.h>

#include "base/messages.hpp"
#include "base/text.hpp"

namespace collage::eisen {

bool RaytracerSettings::read(std::string_view key, const grammars::Node& value) {
  constexpr std::string_view prefix = "raytracer::";
  if (!key.starts_with(prefix)) return false;
  key.remove_prefix(prefix.size());
  const std::size_t colons = key.rfind("::");
  std::vector<double> numbers;
  for (const std::string_view piece : base::split(value.text, "[], \t\n"))
    numbers.push_back(base::to_number(piece).value_or(NAN));
  try {
    take(colons == key.npos ? "" : key.substr(0, colons),
         std::string(colons == key.npos ? key : key.substr(colons + 2)), numbers);
  } catch (const std::invalid_argument& error) {
    base::tell(value.location.warning(fmt::format("this setting is ignored: {}", error.what())));
  }
  return true;
}

void RaytracerSettings::take(std::string_view tag, const std::string& name,
                             const std::vector<double>& numbers) {
  const auto expect = [&](std::size_t count, double least, double most) {
    const auto fits = [&](double number) { return number >= least && number <= most; };
    if (numbers.size() != count || !std::ranges::all_of(numbers, fits)) {
      throw std::invalid_argument(fmt::format("expected {} number{} from {} to {}", count,
                                              count > 1 ? "s" : "", least, most));
    }
  };
  if (name == "reflection") {
    expect(1, 0, 1);
    // That one goes first, so that a roughness of the file's own wins.
    if (numbers[0] > 0 || !tag.empty())
      words_[std::string(tag)].insert(0, fmt::format("metal={} roughness=0.05 ", numbers[0]));
  } else if (std::ranges::count(scene::Substance::words(), name) > 0) {
    expect(1, 0, 1e9);
    const std::string word = fmt::format(" {}={}", name, numbers[0]);
    scene::Substance::read(word);
    words_[std::string(tag)] += word;
  } else if (name == "light") {
    expect(3, -1e18, 1e18);
    wishes.push_back(fmt::format("sun={},{},{}", numbers[0], numbers[1], numbers[2]));
  } else if (name == "samples") {
    // Structure Synth counts along one side of the pixel.
    expect(1, 1, 1000);
    wishes.push_back(fmt::format("samples={}", std::lround(numbers[0] * numbers[0])));
  } else if (name == "max-depth") {
    expect(1, 0, 1000);
    wishes.push_back(fmt::format("bounces={}", std::lround(numbers[0])));
  } else if (name == "dof") {
    expect(2, 0, 100);
    if (numbers[1] >= 1e-3) wishes.push_back(fmt::format("aperture={:.3g}", 0.25 / numbers[1]));
  }
}

std::optional<scene::Substance> RaytracerSettings::substance_of(const std::string& tag) const {
  std::string words = words_.contains("") ? words_.at("") : "";
  if (tag == "shiny") words += " metal=0.3 roughness=0.05";
  if (tag == "metal" || tag == "glass" || tag == "glow" || tag == "leaf") words = tag;
  if (!tag.empty() && words_.contains(tag)) words += ' ' + words_.at(tag);
  return words.empty() ? std::nullopt : std::optional(scene::Substance::read(words));
}

}  // namespace collage::eisen
