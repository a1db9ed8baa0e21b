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

template <class Lexer, class Parser>
Node parse_with(const Excerpt& excerpt, Case letter_case) {
  antlr4::ANTLRInputStream input(lexer_input(excerpt, letter_case));
  Lexer lexer(&input);
  antlr4::CommonTokenStream tokens(&lexer);
  Parser parser(&tokens);
  return run_parser(excerpt, lexer, tokens, parser, [&] { return parser.file(); });
}

}  // namespace grammars
