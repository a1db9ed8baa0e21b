#include "grammars/tokens.hpp"

#include <map>

#include "CollageLexer.h"
#include "EisenScriptLexer.h"
#include "FractintLexer.h"
#include "NifsLexer.h"
#include "RewritingLexer.h"
#include "SettingsLexer.h"
#include "TurmiteLexer.h"
#include "VehicleLexer.h"
#include "base/text.hpp"
#include "grammars/antlr_bridge.hpp"

namespace grammars {
namespace {

template <class Lexer, Case LetterCase>
std::vector<Token> tokens_with(std::string_view text) {
  // The lexer counts characters, and we count bytes.
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!base::continues_utf8(text[at])) starts.push_back(at);
  }
  starts.push_back(text.size());
  const Excerpt excerpt(Source("", text, Source::Typography::keep));
  Metered<antlr4::ANTLRInputStream> input(
      excerpt, LetterCase == Case::ignored ? base::lower(text) : std::string(text));
  Lexer lexer(&input);
  lexer.removeErrorListeners();
  std::vector<Token> tokens;
  for (const auto& token : lexer.getAllTokens()) {
    const std::size_t begin = starts.at(token->getStartIndex());
    tokens.push_back({std::string(lexer.getVocabulary().getSymbolicName(token->getType())),
                      text.substr(begin, starts.at(token->getStopIndex() + 1) - begin)});
  }
  return tokens;
}

}  // namespace

std::vector<Token> tokens_of(std::string_view extension, std::string_view text) {
  static const std::map<std::string_view, std::vector<Token> (*)(std::string_view)> lexers = {
      {".algebra", tokens_with<CollageLexer, Case::matters>},
      {".chain", tokens_with<RewritingLexer, Case::ignored>},
      {".collage", tokens_with<CollageLexer, Case::matters>},
      {".def", tokens_with<NifsLexer, Case::ignored>},
      {".es", tokens_with<EisenScriptLexer, Case::ignored>},
      {".grammar", tokens_with<CollageLexer, Case::matters>},
      {".ifs", tokens_with<FractintLexer, Case::matters>},
      {".l", tokens_with<FractintLexer, Case::matters>},
      {".lsys", tokens_with<RewritingLexer, Case::ignored>},
      {".mcl", tokens_with<VehicleLexer, Case::matters>},
      {".terrain", tokens_with<SettingsLexer, Case::matters>},
      {".tur", tokens_with<TurmiteLexer, Case::matters>}};
  const auto lexer = lexers.find(extension);
  try {
    return lexer == lexers.end() ? std::vector<Token>() : lexer->second(text);
  } catch (const std::exception&) {
    return {};
  }
}

}  // namespace grammars
