#pragma once

#include <antlr4-runtime.h>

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
    if (--steps_left_ == 0)
      Location::of(excerpt_.source, excerpt_.text)
          .fail("this takes too long to read; look for comments or brackets that are not closed");
    Stream::consume();
  }

 private:
  const Excerpt& excerpt_;
  std::size_t steps_left_;
};

template <class Lexer, class Parser>
Node parse_with(const Excerpt& excerpt, Case letter_case) {
  Metered<antlr4::ANTLRInputStream> input(excerpt, lexer_input(excerpt, letter_case));
  Lexer lexer(&input);
  Metered<antlr4::CommonTokenStream> tokens(excerpt, &lexer);
  Parser parser(&tokens);
  return run_parser(excerpt, lexer, tokens, parser, [&] { return parser.file(); });
}

}  // namespace grammars
