#pragma once

#include <set>

#include "grammars/source.hpp"

/// The lines of a rewriting system, less their comments.
namespace kit::rewriting {

/// The first place from `from` on, outside parentheses, where one of the signs stands; or npos.
std::size_t find_outside(std::string_view text, std::string_view signs, std::size_t from = 0);

/// Where the first arrow stands, in any of its spellings, and its length. Else npos and 0.
std::pair<std::size_t, std::size_t> find_arrow(std::string_view text);

/// `#` and `//` are the turtle's commands as well, so what follows them decides.
class Lines {
 public:
  struct Line {
    std::string text;
    grammars::Location location;
    /// Whether Rewriting.g4 would take the line as written for something else.
    bool changed = false;
    /// Whether it must be passed on just as it is.
    bool verbatim = false;
  };

  explicit Lines(const grammars::Source& source);

  /// Whether the text has words that are not made of this system's symbols.
  bool is_prose(std::string_view text) const;

  std::vector<Line> all;

 private:
  void learn_symbols(std::string_view line);
  void cut_comment(Line& line) const;
  bool is_width(std::string_view line, std::size_t hash) const;

  std::string letters_ = "FGf";
  std::set<std::string, std::less<>> words_;
};

}  // namespace kit::rewriting
