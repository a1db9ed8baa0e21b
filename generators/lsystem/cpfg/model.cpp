#include "generators/lsystem/cpfg/model.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "generators/kit/options.hpp"
#include "generators/kit/rewriting/lines.hpp"

namespace lsystem::cpfg {
namespace {

using base::trim;
using grammars::Excerpt;
using kit::rewriting::find_outside;

constexpr std::string_view blanks = " \t\n";

const std::vector<std::string> keywords = {"lsystem",       "endlsystem",   "derivation length",
                                           "axiom",         "seed",         "ignore",
                                           "consider",      "define",       "start",
                                           "starteach",     "endeach",      "end",
                                           "decomposition", "homomorphism", "maximum depth",
                                           "ring lsystem",  "production",   "productions"};

struct Statement {
  /// Empty for a rule.
  std::string keyword;
  /// What follows the keyword and its colon, over all its lines.
  Excerpt rest;
};

std::string_view trim_lines(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

Excerpt part_of(const Excerpt& whole, std::size_t from, std::size_t to = std::string_view::npos) {
  return {whole.source, trim_lines(whole.text.substr(from, to - from))};
}

[[noreturn]] void fail_at(const Excerpt& text, std::string_view message) {
  grammars::Location::of(text.source, text.text).fail(message);
}

std::size_t arrow_in(std::string_view text) { return std::min(text.find("-->"), text.find("-o>")); }

/// The keyword that the line begins with, or "", and where the rest begins.
std::pair<std::string, std::size_t> keyword_in(std::string_view line) {
  const std::size_t colon = std::min(line.find(':'), line.size());
  if (colon > 80 || arrow_in(line) != line.npos) return {"", 0};
  const auto squeezed = [](std::string text) {
    std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
    return text;
  };
  const auto found =
      std::ranges::find(keywords, squeezed(base::lower(line.substr(0, colon))), squeezed);
  if (found == keywords.end()) return {"", 0};
  return {*found, std::min(colon + 1, line.size())};
}

/// A tab continues a word. So do blanks, unless a rule begins after them, as it may after a
/// comment.
bool continues_word(std::string_view line, std::string_view after) {
  if (arrow_in(line) != line.npos || (line[0] != ' ' && line[0] != '\t')) return false;
  return line[0] == '\t' || trim(line)[0] == ':' ||
         (find_outside(line, ":<>") == line.npos &&
          arrow_in(trim_lines(after.substr(0, 400))) != 0);
}

std::vector<Statement> statements_in(const grammars::Source& source) {
  std::vector<Statement> all;
  long open = 0;
  bool has_arrow = false;
  for (const std::string_view line : base::split(source.text(), "\n")) {
    if (trim(line).empty()) continue;
    const auto [keyword, start] = keyword_in(line);
    const bool arrow = arrow_in(line) != line.npos;
    bool goes_on = false;
    if (!all.empty() && keyword.empty()) {
      const std::string& last = all.back().keyword;
      const std::string_view after(line.end(), std::string_view(source.text()).end());
      const bool is_word = last == "axiom" || (last.empty() && has_arrow);
      const bool awaits_block = trim_lines(all.back().rest.text).empty() && trim(line)[0] == '{';
      goes_on = is_word ? continues_word(line, after)
                        : last.empty() || open > 0 || (awaits_block && !arrow);
    }
    if (goes_on) {
      all.back().rest.text = {all.back().rest.text.begin(), line.end()};
    } else {
      all.push_back({keyword, {source, line.substr(start)}});
      open = 0;
      has_arrow = false;
    }
    open += std::ranges::count(line, '{') - std::ranges::count(line, '}');
    has_arrow = has_arrow || arrow;
  }
  return all;
}

/// Each symbol, with what stands in its parentheses.
std::vector<std::pair<char, Excerpt>> modules_in(const Excerpt& word) {
  std::vector<std::pair<char, Excerpt>> modules;
  const std::string_view text = word.text;
  if (trim_lines(text) == "*") return modules;
  for (std::size_t at = 0; (at = text.find_first_not_of(blanks, at)) != text.npos;) {
    const char symbol = text[at];
    if (symbol == '(' || symbol == ')') fail_at(part_of(word, at), "expected a symbol before this");
    if (std::uint8_t(symbol) > 126) fail_at(part_of(word, at), "a module is one ASCII character");
    const std::size_t open = text.find_first_not_of(blanks, ++at);
    Excerpt arguments = part_of(word, at, at);
    if (open != text.npos && text[open] == '(') {
      const std::size_t close = find_outside(text, ")", open + 1);
      if (close == text.npos) fail_at(part_of(word, open), "this parenthesis has no partner");
      arguments = part_of(word, open + 1, close);
      at = close + 1;
    }
    modules.emplace_back(symbol, arguments);
  }
  return modules;
}

/// The place after the '}' that closes the block at the front.
std::size_t end_of_block(const Excerpt& text) {
  int open = 0;
  for (std::size_t at = 0; at < text.text.size(); ++at) {
    open += (text.text[at] == '{' ? 1 : 0) - (text.text[at] == '}' ? 1 : 0);
    if (open == 0) return at + 1;
  }
  fail_at(text, "this block is not closed; expected '}'");
}

class SystemReader {
 public:
  SystemReader(Model& model, const Names* main)
      : globals(model.memory), model_(model), system_(model.systems.emplace_back()) {
    globals.outer = main;
    system_.step_variable = globals.add("Q");
    system_.length_variable = globals.add("Z");
  }

  void read(std::span<const Statement> statements) {
    // Whatever these blocks name is global, wherever they stand.
    globals.warns = false;
    for (const auto& [keyword, rest] : statements) {
      if (keyword == "define") globals.statements(rest);
    }
    for (const auto& [keyword, rest] : statements) {
      if (keyword.starts_with("start") || keyword == "end" || keyword == "endeach")
        system_.blocks.insert_or_assign(keyword, globals.statements(rest));
    }
    globals.warns = true;
    for (const auto& [keyword, rest] : statements) read_statement(keyword, rest);
    if (std::ranges::count(statements, "axiom", &Statement::keyword) != 1)
      fail_at(statements[0].rest, "expected one line such as 'Axiom: A' in this L-system");
  }

  Names globals;

 private:
  static int whole_number(const Excerpt& text) {
    const double value = constant_value(text);
    if (!(value >= 0 && value <= kit::max_depth))
      fail_at(text, fmt::format("expected a number from 0 to {}", kit::max_depth));
    return int(value);
  }

  void read_statement(const std::string& keyword, const Excerpt& rest) {
    if (keyword.empty()) return read_rule(part_of(rest, 0));
    if (keyword == "lsystem") system_.number = base::to_number(trim_lines(rest.text)).value_or(0);
    if (keyword == "derivation length") system_.steps = whole_number(rest);
    if (keyword == "maximum depth") section_->max_depth = whole_number(rest);
    if (keyword == "seed") section_->seed = constant_value(rest);
    if (keyword == "decomposition") section_ = &system_.decomposition;
    if (keyword == "homomorphism") section_ = &system_.homomorphism;
    if (keyword.starts_with("production")) section_ = &system_.productions;
    if (keyword == "ring lsystem") system_.sight.ring = true;
    if (keyword == "axiom") {
      Names names = globals;
      system_.axiom = read_word(rest, names);
    } else if (keyword == "ignore" || keyword == "consider") {
      system_.sight.ignored.clear();
      for (char symbol = '!'; symbol <= '~'; ++symbol) {
        if ((rest.text.find(symbol) != rest.text.npos) == (keyword == "ignore"))
          system_.sight.ignored += char32_t(symbol);
      }
    }
  }

  std::vector<ModuleCode> read_word(const Excerpt& text, Names& names) {
    std::vector<ModuleCode> word;
    for (const auto& [symbol, arguments] : modules_in(text)) {
      if (!word.empty() && word.back().symbol == '?' && word.back().parameters.empty()) {
        if (symbol == 'E') {
          fail_at(arguments,
                  "?E talks to an outside environment program, and such models cannot run here");
        }
        model_.has_queries = true;
      }
      word.push_back({symbol});
      if (!arguments.text.empty()) word.back().parameters = names.list(arguments);
      if (word.back().parameters.size() > max_parameters)
        fail_at(arguments, "a module has at most 20 parameters");
    }
    return word;
  }

  static std::vector<Pattern> read_patterns(const Excerpt& text, Names& names) {
    std::vector<Pattern> patterns;
    for (const auto& [symbol, arguments] : modules_in(text)) {
      Pattern& pattern = patterns.emplace_back(Pattern{char32_t(symbol)});
      for (const std::string_view name : base::split(arguments.text, ", \t\n")) {
        if (std::isalpha(std::uint8_t(name[0])) == 0 && name[0] != '_')
          fail_at({text.source, name}, "expected the name of a parameter");
        names.add(name);
        ++pattern.count;
      }
    }
    return patterns;
  }

  static void read_sides(const Excerpt& head, Rule& rule, Names& names) {
    const std::size_t less = find_outside(head.text, "<");
    const std::size_t start = less == head.text.npos ? 0 : less + 1;
    const std::size_t greater = find_outside(head.text, ">", start);
    rule.first_variable = names.next_place();
    rule.predecessor = read_patterns(part_of(head, start, greater), names);
    if (rule.predecessor.empty()) fail_at(head, "expected a module before the arrow");
    if (start > 0) rule.left = read_patterns(part_of(head, 0, less), names);
    if (greater != head.text.npos) rule.right = read_patterns(part_of(head, greater + 1), names);
    // The way to the root leads out through every '['.
    std::erase_if(rule.left, [](const Pattern& p) { return p.symbol == '[' && p.count == 0; });
  }

  static void read_condition(Excerpt text, Rule& rule, Names& names) {
    if (text.text.starts_with('{')) {
      const std::size_t end = end_of_block(text);
      rule.before = names.statements(part_of(text, 0, end));
      text = part_of(text, end);
    }
    const std::size_t brace = text.text.find('{');
    const Excerpt test = part_of(text, 0, brace);
    if (!test.text.empty() && test.text != "*") rule.condition = names.expression(test);
    if (brace != text.text.npos) rule.after = names.statements(part_of(text, brace));
  }

  void read_rule(const Excerpt& text) {
    const std::size_t arrow = arrow_in(text.text);
    if (arrow == text.text.npos) {
      fail_at(text, "expected a rule with the arrow '-->', or a keyword" +
                        base::suggestion(base::lower(text.text.substr(0, text.text.find(':'))),
                                         keywords));
    }
    Rule rule{.place = grammars::Location::of(text.source, text.text)};
    Names names = globals;
    const std::size_t colon = std::min(find_outside(text.text, ":"), arrow);
    read_sides(part_of(text, 0, colon), rule, names);
    if (colon < arrow) read_condition(part_of(text, colon + 1, arrow), rule, names);
    const std::size_t weight = find_outside(text.text, ":", arrow);
    rule.successor = read_word(part_of(text, arrow + 3, weight), names);
    if (weight != text.text.npos) {
      rule.weight = names.expression(part_of(text, weight + 1));
      section_->seed = section_->seed.value_or(0);
    }
    section_->has_contexts = section_->has_contexts || !rule.left.empty() || !rule.right.empty();
    section_->rules.at(rule.predecessor[0].symbol).push_back(std::move(rule));
  }

  Model& model_;
  System& system_;
  RuleSet* section_ = &system_.productions;
};

}  // namespace

Model::Model(const std::vector<grammars::Source>& pieces) {
  std::vector<Statement> all;
  for (const grammars::Source& piece : pieces)
    std::ranges::move(statements_in(piece), std::back_inserter(all));
  if (all.empty()) grammars::Location{pieces[0]}.fail("expected a line such as 'Lsystem: 1'");
  std::optional<Names> main;
  for (auto first = all.begin(); first != all.end();) {
    if (first->keyword != "lsystem") fail_at(first->rest, "expected 'Lsystem: 1' before this");
    if (systems.size() == 100) fail_at(first->rest, "a model has at most 100 L-systems");
    const auto last = std::ranges::find(first, all.end(), "endlsystem", &Statement::keyword);
    SystemReader reader(*this, main ? &*main : nullptr);
    reader.read({first, last});
    if (!main) main = reader.globals;
    // cpfg reads nothing after the last system.
    first = std::ranges::find(last, all.end(), "lsystem", &Statement::keyword);
  }
}

}  // namespace lsystem::cpfg
