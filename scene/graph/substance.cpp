#include "scene/graph/substance.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace scene {
namespace {

struct SubstanceWord {
  const char* name;
  float Substance::*member;
  /// Its value where it stands alone.
  double usual;
  double most;
};

constexpr SubstanceWord substance_words[] = {
    {"metal", &Substance::metal, 1, 1}, {"roughness", &Substance::roughness, 1, 1},
    {"glass", &Substance::glass, 1, 1}, {"leaf", &Substance::leaf, 0.4, 1},
    {"glow", &Substance::glow, 4, 1e6}, {"ripples", &Substance::ripples, 1, 1e9}};

/// Absent if no word is known.
std::optional<Substance> read_substance(std::string_view text, bool strict) {
  std::optional<Substance> made;
  bool has_roughness = false;
  for (const std::string_view item : base::split(text, " \t,")) {
    const std::size_t sign = item.find('=');
    const std::string name = base::lower(item.substr(0, sign));
    const auto* word = std::ranges::find(substance_words, name, &SubstanceWord::name);
    if (word == std::end(substance_words)) {
      if (!strict) continue;
      throw std::invalid_argument(fmt::format("a material has no '{}'{}", name,
                                              base::suggestion(name, Substance::words())));
    }
    const double value =
        sign == item.npos ? word->usual : base::to_number(item.substr(sign + 1)).value_or(-1);
    if (strict && (value < 0 || value > word->most))
      throw std::invalid_argument(fmt::format("expected {} from 0 to {}", name, word->most));
    if (!made) made.emplace();
    (*made).*word->member = float(std::clamp(value, 0.0, word->most));
    has_roughness = has_roughness || word->member == &Substance::roughness;
  }
  if (made && !has_roughness && made->leaf > 0) made->roughness = 0.6F;
  if (made && !has_roughness && made->glass > 0) made->roughness = 0;
  return made;
}

}  // namespace

const std::vector<std::string>& Substance::words() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all;
    for (const SubstanceWord& word : substance_words) all.emplace_back(word.name);
    return all;
  }();
  return names;
}

Substance Substance::read(std::string_view text) {
  return read_substance(text, true).value_or(Substance());
}

std::optional<Substance> Substance::in_name(std::string_view name) {
  const std::size_t open = name.ends_with('}') ? name.rfind('{') : name.npos;
  if (open == name.npos) return std::nullopt;
  return read_substance(name.substr(open + 1, name.size() - open - 2), false);
}

std::string Substance::suffix() const {
  std::vector<std::string> items;
  for (const SubstanceWord& word : substance_words) {
    if (this->*word.member != 0 || word.member == &Substance::roughness)
      items.push_back(fmt::format("{}={}", word.name, this->*word.member));
  }
  return '{' + base::join(items, ",") + '}';
}

}  // namespace scene
