#include "scene/motion/pattern.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "base/utf8.hpp"

namespace scene {

/// Follows all ways of fitting at once (Thompson, 1968), so that none is tried twice.
bool Matcher::fits(std::string_view pattern, std::string_view name, bool in_pieces) {
  constexpr std::size_t longest = 512;
  name = name.substr(0, longest);
  const auto ends_piece = [&](std::size_t i) {
    return i == name.size() || (in_pieces && (name[i] == '.' || name[i] == '/' || name[i] == '~'));
  };
  const auto next_character = [&](std::size_t i) {
    ++i;
    while (i < name.size() && base::continues_utf8(name[i])) ++i;
    return i;
  };
  // Where in the name the rest of the pattern may begin, in rising order.
  std::array<std::size_t, longest + 1> places;
  std::size_t count = 0;
  for (std::size_t i = 0; i <= name.size(); ++i) {
    if (i == 0 || ends_piece(i - 1)) places[count++] = i;
  }
  steps_ += name.size() + 1;
  for (const char letter : pattern) {
    const std::size_t before = std::exchange(count, 0);
    if (letter == '*') {
      for (std::size_t i = places[0]; i <= name.size(); i = next_character(i)) places[count++] = i;
    } else {
      for (const std::size_t i : std::span(places).first(before)) {
        if (i < name.size() && (letter == '?' || letter == name[i]))
          places[count++] = letter == '?' ? next_character(i) : i + 1;
      }
    }
    steps_ += std::max(before, count);
    if (count == 0) return false;
  }
  return std::ranges::any_of(std::span(places).first(count), ends_piece);
}

}  // namespace scene
