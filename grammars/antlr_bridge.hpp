#pragma once

#include <antlr4-runtime.h>

#include <utility>

#include "grammars/syntax.hpp"

// Private to the generated parsers: no other header includes this one.
namespace grammars {

/// The text as the lexer should see it. Fails if the source is too large to parse.
std::string lexer_input(const Excerpt& excerpt, Case letter_case);

/// Runs the start rule, and turns its tree into nodes or its first fault into a SourceError.
Node run_parser(const Excerpt& excerpt, antlr4::Lexer& lexer, antlr4::CommonTokenStream& tokens,
                antlr4::Parser& parser, const std::function<antlr4::ParserRuleContext*()>& start);

/// A stream that fails when it is read over and over. Thousands of unclosed comments, say, would
/// each be followed to the end of the file.
template <class Stream>
class Metered : public Stream {
 public:
  template <class Input>
  Metered(const Excerpt& excerpt, const Input& input)
      : Stream(input), excerpt_(excerpt), steps_left_(10 * excerpt.text.size() + 10'000'000) {}

  void consume() override {
    expect(1);
    --steps_left_;
    Stream::consume();
  }

 protected:
  void expect(std::size_t steps) const {
    if (steps >= steps_left_)
      Location::of(excerpt_.source, excerpt_.text)
          .fail("this takes too long to read; look for comments or brackets that are not closed");
  }

  const Excerpt& excerpt_;

 private:
  std::size_t steps_left_;
};

/// The characters that a lexer reads in following each unclosed "/*" to the end of the text.
std::size_t cost_of_open_comments(std::string_view text);

class Characters : public Metered<antlr4::ANTLRInputStream> {
 public:
  using Metered::Metered;

  /// A lexer that comes all the way back from the end has met the first comment that is not closed.
  void seek(std::size_t to) override {
    if (index() == size() && to + 1000 < size() && !std::exchange(came_back_, true)) {
      // With a wide margin, since some may stand in strings or in other comments.
      expect(cost_of_open_comments(excerpt_.text) / 10);
    }
    Metered::seek(to);
  }

 private:
  bool came_back_ = false;
};

template <class Lexer, class Parser>
Node parse_with(const Excerpt& excerpt, Case letter_case) {
  Characters input(excerpt, lexer_input(excerpt, letter_case));
  Lexer lexer(&input);
  Metered<antlr4::CommonTokenStream> tokens(excerpt, &lexer);
  Parser parser(&tokens);
  return run_parser(excerpt, lexer, tokens, parser, [&] { return parser.file(); });
}

}  // namespace grammars
