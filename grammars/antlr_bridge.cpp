#include "grammars/antlr_bridge.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace grammars {
namespace {

using antlr4::Token;

constexpr std::size_t max_parsed_size = 8 << 20;
/// Each token and each rule takes a few hundred bytes while it is parsed.
constexpr std::size_t max_tokens = 1'500'000;
constexpr std::size_t max_rules = 3'000'000;
constexpr std::size_t max_nesting = 200;
constexpr std::size_t max_rule_depth = 2000;

class Bridge : public antlr4::BaseErrorListener, public antlr4::tree::ParseTreeListener {
 public:
  Bridge(const Excerpt& excerpt, antlr4::Lexer& lexer, antlr4::CommonTokenStream& tokens,
         antlr4::Parser& parser)
      : source_(excerpt.source), lexer_(lexer), tokens_(tokens), parser_(parser) {
    const std::string& text = source_.text();
    const std::size_t start = Location::of(source_, excerpt.text).offset;
    for (std::size_t i = start; i <= start + excerpt.text.size(); ++i) {
      if (!base::continues_utf8(text[i])) offsets_.push_back(i);
    }
  }

  /// Prediction recurses as deep as brackets nest, so they are counted before parsing.
  void read_tokens() {
    for (; tokens_.LA(1) != Token::EOF; tokens_.consume()) {
      if (tokens_.size() > max_tokens)
        place(tokens_.LT(1))
            .fail("the file is too long from here: it may have 1.5 million words and signs");
    }
    tokens_.seek(0);
    open_brackets(tokens_.size());
  }

  Node convert(antlr4::tree::ParseTree* tree) {
    if (auto* leaf = dynamic_cast<antlr4::tree::TerminalNode*>(tree)) {
      const Token* token = leaf->getSymbol();
      return {kind_of(token->getType()), place(token), text_of(token, token)};
    }
    auto* rule = static_cast<antlr4::ParserRuleContext*>(tree);
    const std::string& name = parser_.getRuleNames()[rule->getRuleIndex()];
    // Rules that only state precedence end in '_', and vanish where they have one child.
    if (name.ends_with('_') && rule->children.size() == 1) return convert(rule->children[0]);
    Node node{name, place(rule->start), text_of(rule->start, rule->stop)};
    node.children.reserve(rule->children.size());
    for (auto* child : rule->children) node.children.push_back(convert(child));
    return node;
  }

  void syntaxError(antlr4::Recognizer*, Token* found, std::size_t, std::size_t, const std::string&,
                   std::exception_ptr cause) override {
    if (found == nullptr) {
      const std::size_t index = lexer_.tokenStartCharIndex;
      const auto character = slice(index, index + 1);
      const Location where = Location::of(source_, character);
      if (character == "\"") where.fail("this string is not closed; expected '\"' on its line");
      if (std::uint8_t(character[0]) < ' ') where.fail("a control character; expected a text file");
      where.fail(fmt::format("unexpected character '{}'", character));
    }
    const std::vector<std::string> expected = expectation(found, cause);
    std::string message = "unexpected " + shown(found);
    if (!expected.empty()) {
      message += expected.size() > 2 ? ", expected one of " : ", expected ";
      message += base::join(expected, expected.size() > 2 ? ", " : " or ");
    }
    place(found).fail(message + hint(found, expected));
  }

  void enterEveryRule(antlr4::ParserRuleContext* rule) override {
    if (++depth_ > max_rule_depth) place(rule->start).fail("this is nested too deeply");
    if (++rules_ > max_rules)
      place(rule->start)
          .fail("the file is too long from here: it has too many phrases and formulas");
  }
  void exitEveryRule(antlr4::ParserRuleContext*) override { --depth_; }
  void visitTerminal(antlr4::tree::TerminalNode*) override {}
  void visitErrorNode(antlr4::tree::ErrorNode*) override {}

 private:
  std::string_view slice(std::size_t from, std::size_t to) const {
    const std::size_t begin = offsets_[std::min(from, offsets_.size() - 1)];
    const std::size_t end = offsets_[std::min(std::max(from, to), offsets_.size() - 1)];
    return std::string_view(source_.text()).substr(begin, end - begin);
  }

  std::string_view text_of(const Token* first, const Token* last) const {
    return slice(first->getStartIndex(), last != nullptr ? last->getStopIndex() + 1 : 0);
  }

  Location place(const Token* token) const { return Location::of(source_, text_of(token, token)); }

  std::string kind_of(std::size_t type) const {
    const auto& vocabulary = parser_.getVocabulary();
    const std::string literal(vocabulary.getLiteralName(type));
    if (literal.empty()) return std::string(vocabulary.getSymbolicName(type));
    return literal.substr(1, literal.size() - 2);
  }

  std::string shown(const Token* token) const {
    if (token->getType() == Token::EOF) {
      return offsets_.back() == source_.text().size() ? "end of the file" : "end";
    }
    const std::string_view text = text_of(token, token);
    return text.starts_with('\n') ? "end of the line" : fmt::format("'{}'", text.substr(0, 40));
  }

  std::vector<std::string> expectation(const Token* found, const std::exception_ptr& cause) const {
    try {
      if (cause) std::rethrow_exception(cause);
    } catch (const antlr4::NoViableAltException& error) {
      // The parser knows only what could have begun the phrase, not what could go on with it.
      if (error.getStartToken() != found) return {};
    } catch (const antlr4::RecognitionException&) {  // NOLINT(bugprone-empty-catch)
    }
    std::vector<std::string> names;
    for (const auto type : parser_.getExpectedTokens().toList()) {
      const std::string kind = kind_of(type);
      const bool literal = !parser_.getVocabulary().getLiteralName(type).empty();
      const bool line_end = kind == "NL" || kind == "\n" || kind == "\\n";
      names.push_back(line_end          ? "the end of the line"
                      : literal         ? "'" + kind + "'"
                      : kind == "EOF"   ? "the end of the file"
                      : kind == "ARROW" ? "'->'"
                                        : "a " + base::lower(kind));
    }
    if (names.size() > 14) names.clear();
    return names;
  }

  std::string hint(const Token* found, const std::vector<std::string>& expected) {
    std::vector<std::string> keywords;
    for (const std::string& name : expected) {
      if (name[0] == '\'' && name.size() > 4) keywords.push_back(name.substr(1, name.size() - 2));
    }
    const std::string_view text = text_of(found, found);
    if (std::string near = base::suggestion(text, keywords); near.ends_with('?')) return near;
    const std::size_t at = place(found).offset;
    const auto digit = [&](std::size_t i) { return std::isdigit(std::uint8_t(source_.text()[i])); };
    if (text == "," && at > 0 && digit(at - 1) && digit(at + 1)) {
      return "; write a decimal point, not a comma";
    }
    const auto open = open_brackets(found->getTokenIndex());
    if (open.empty() || open_brackets(tokens_.size()).empty()) return "";
    return fmt::format("; the block '{}' from line {} is still open", heading(open.back()),
                       place(open.back()).line());
  }

  /// An opening bracket with what stands before it on its line, or else on the line above.
  std::string heading(const Token* bracket) const {
    std::size_t first = bracket->getTokenIndex();
    const std::size_t line = tokens_.get(first > 0 ? first - 1 : 0)->getLine();
    while (first > 0 && tokens_.get(first - 1)->getLine() == line) --first;
    std::vector<std::string> words;
    for (const auto word : base::split(text_of(tokens_.get(first), bracket), " \t\n")) {
      words.emplace_back(word);
    }
    return base::join(words, " ").substr(0, 60);
  }

  std::vector<const Token*> open_brackets(std::size_t end) const {
    std::vector<const Token*> open;
    for (std::size_t i = 0; i < end; ++i) {
      const Token* token = tokens_.get(i);
      const std::string_view text = text_of(token, token);
      if (text == "(" || text == "{" || text == "[") open.push_back(token);
      if ((text == ")" || text == "}" || text == "]") && !open.empty()) {
        const std::string_view partner = text == ")" ? "(" : text == "}" ? "{" : "[";
        const auto found = std::find_if(open.rbegin(), open.rend(), [&](const Token* one) {
          return text_of(one, one) == partner;
        });
        open.erase((found == open.rend() ? open.end() : found.base()) - 1);
      }
      if (open.size() > max_nesting) {
        place(token).fail(fmt::format("brackets nest more than {} deep", max_nesting));
      }
    }
    return open;
  }

  const Source& source_;
  antlr4::Lexer& lexer_;
  antlr4::CommonTokenStream& tokens_;
  antlr4::Parser& parser_;
  std::vector<std::size_t> offsets_;  // ANTLR counts characters, and we count bytes.
  std::size_t depth_ = 0;
  std::size_t rules_ = 0;
};

}  // namespace

std::string lexer_input(const Excerpt& excerpt, Case letter_case) {
  if (excerpt.text.size() > max_parsed_size) {
    Location{excerpt.source}.fail(
        fmt::format("the file is larger than {} MiB", max_parsed_size >> 20));
  }
  return letter_case == Case::ignored ? base::lower(excerpt.text) : std::string(excerpt.text);
}

std::size_t cost_of_open_comments(std::string_view text) {
  if (const std::size_t closed = text.rfind("*/"); closed != text.npos) text.remove_prefix(closed);
  std::size_t cost = 0;
  for (std::size_t at = text.find("/*"); at != text.npos; at = text.find("/*", at + 2))
    cost += text.size() - at;
  return cost;
}

Node run_parser(const Excerpt& excerpt, antlr4::Lexer& lexer, antlr4::CommonTokenStream& tokens,
                antlr4::Parser& parser, const std::function<antlr4::ParserRuleContext*()>& start) {
  Bridge bridge(excerpt, lexer, tokens, parser);
  lexer.removeErrorListeners();
  lexer.addErrorListener(&bridge);
  parser.removeErrorListeners();
  parser.addErrorListener(&bridge);
  parser.addParseListener(&bridge);
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
  bridge.read_tokens();
  return bridge.convert(start());
}

}  // namespace grammars
