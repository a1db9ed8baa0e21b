#pragma once

#include "grammars/source.hpp"

/// L-systems as books, encyclopedias and other programs write them.
namespace kit::rewriting {

/// Whose turtle a file seems to be written for.
enum class Dialect { book, houdini, inkscape };

/// In a respelled text these stand for the symbols that would start a comment and a string.
inline constexpr char32_t hash_symbol = U'♯';
inline constexpr char32_t quote_symbol = U'″';

struct Respelled {
  /// For Rewriting.g4, with every statement on the line where it was. A file that needs no change
  /// is passed on as it is.
  grammars::Source source;
  Dialect dialect = Dialect::book;
};

/// Warns wherever a line has two readings. `keys` are the names of the settings.
Respelled respell(const grammars::Source& source, const std::vector<std::string>& keys);

}  // namespace kit::rewriting
