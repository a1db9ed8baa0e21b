#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace grammars {

/// A piece of a text, as a lexer sees it.
struct Token {
  /// The name of the lexer's rule, such as "NUMBER", or "" for a literal of the grammar.
  std::string kind;
  /// A view into the text.
  std::string_view text;
};

/// The tokens of a text in UTF-8, for the language of files with that extension. Blanks, comments
/// and what fits no token are left out. There are none for an unknown extension, or if the text
/// takes too long to read.
std::vector<Token> tokens_of(std::string_view extension, std::string_view text);

}  // namespace grammars
