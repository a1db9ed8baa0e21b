#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace viewer {

enum class Ink : std::uint8_t { plain, comment, keyword, number, string, sign };

/// An ink for each byte, going by the lexer of files with that extension. A text of an unknown
/// kind, or one too long to read at every keystroke, is all plain.
std::vector<Ink> inks_of(std::string_view extension, std::string_view text);

}  // namespace viewer
