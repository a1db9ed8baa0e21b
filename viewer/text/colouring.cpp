#include "viewer/text/colouring.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "base/text.hpp"
#include "grammars/tokens.hpp"
#include "scene/geometry/colour.hpp"
#include "viewer/text/places.hpp"

namespace viewer {
namespace {

constexpr std::size_t longest_coloured_text = 50'000;

Ink ink_of_word(std::string_view word) {
  if (base::to_number(word)) return Ink::number;
  if (word.starts_with('#')) return scene::parse_colour(word) ? Ink::string : Ink::keyword;
  return word.size() == 1 && !is_word_byte(word[0]) ? Ink::sign : Ink::plain;
}

Ink ink_of_token(const grammars::Token& token) {
  static const std::set<std::string> heads = {"AXIOM", "CLOSE", "KEY", "LABEL", "TABLE", "TAG"};
  if (token.kind.empty()) return is_word_byte(token.text[0]) ? Ink::keyword : Ink::sign;
  if (token.kind == "NUMBER") return Ink::number;
  if (token.kind == "STRING") return Ink::string;
  if (token.kind == "ARROW") return Ink::sign;
  return heads.contains(token.kind) ? Ink::keyword : Ink::plain;
}

}  // namespace

std::vector<Ink> inks_of(std::string_view extension, std::string_view text) {
  const auto tokens = text.size() > longest_coloured_text ? std::vector<grammars::Token>()
                                                          : grammars::tokens_of(extension, text);
  // What lies between the tokens is blank, or a comment.
  std::vector<Ink> inks(text.size(), tokens.empty() ? Ink::plain : Ink::comment);
  const auto paint = [&](std::string_view piece, Ink ink) {
    std::ranges::fill(std::span(inks).subspan(piece.data() - text.data(), piece.size()), ink);
  };
  for (const grammars::Token& token : tokens) {
    const Ink ink = ink_of_token(token);
    paint(token.text, ink);
    if (ink != Ink::plain) continue;
    // Some tokens are any word, or the rest of a line, and are taken apart by the reader.
    for (const std::string_view word : base::split(token.text, " \t\n"))
      paint(word, ink_of_word(word));
  }
  // In a list of colours, "#" begins no comment.
  for (const std::string_view word : base::split(text, " \t\n")) {
    if (word.size() == 7 && word[0] == '#' && scene::parse_colour(word)) paint(word, Ink::string);
  }
  // Where every character is a token, a decimal point would be a sign.
  for (std::size_t at = text.find('.'); at + 1 < text.size() && at != text.npos;
       at = text.find('.', at + 1)) {
    if (inks[at] == Ink::sign && inks[at + 1] == Ink::number) inks[at] = Ink::number;
  }
  return inks;
}

}  // namespace viewer
