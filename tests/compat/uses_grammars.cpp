#include "expect.hpp"
#include "grammars/command_line.hpp"
#include "grammars/expression.hpp"
#include "grammars/text.hpp"

namespace {

int body(const std::vector<std::string>& /*arguments*/) {
  grammars::CommandLine command_line("old", "Uses the names of the release.");
  int count = 0;
  command_line.number("--count", "N", count, 1, 9, "How many");
  EXPECT(command_line.parse({"--count", "7"}) && count == 7);

  EXPECT(grammars::lower("AbC") == "abc");
  EXPECT(grammars::join(grammars::split_words("a 'b c'"), "|") == "a|b c");
  EXPECT(grammars::to_number("2.5") == 2.5);
  EXPECT(grammars::decode_utf8(grammars::encode_utf8(U'\u00e9')) == U"\u00e9");

  const grammars::Source source("text", "size = 3\n");
  EXPECT(grammars::value_of(grammars::language::Settings(source).at("setting")).number() == 3);
  try {
    grammars::Location{source, 7}.fail("too large");
  } catch (const grammars::SourceError& error) {
    EXPECT(std::string(error.what()).starts_with("text:1:8: error: too large"));
  }
  grammars::tell("all is as it was");
  throw grammars::UsageError("and this gives status 2");
}

}  // namespace

int main(int argc, char** argv) { EXPECT(grammars::run_program(argc, argv, body) == 2); }
