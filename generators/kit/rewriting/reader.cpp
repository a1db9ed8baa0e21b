#include "generators/kit/rewriting/reader.hpp"

#include "base/text.hpp"

namespace kit::rewriting {

using grammars::Node;

namespace {

Symbol symbol_of(const Node& module) { return base::decode_utf8(module.children[0].text)[0]; }

std::string_view inside(const Node& arguments) {
  return arguments.text.substr(1, arguments.text.size() - 2);
}

}  // namespace

GrammarFile::GrammarFile(const std::filesystem::path& path, std::vector<std::string> keys,
                         Session& session)
    : source_(grammars::Source::load(path)), keys_(std::move(keys)), session_(session) {
  keys_.insert(keys_.end(), {"axiom", "depth", "tables", "ignore"});
  const Node file = grammars::language::Rewriting(source_);
  for (const Node& line : file.all("line")) {
    const Node& item = line.children[0];
    if (item.kind == "DEFINE") read_definition(item);
    if (item.kind == "setting") read_setting(item);
    if (item.kind == "IGNORE") settings_["ignore"] = item.text.substr(8);
  }
  std::map<long long, std::size_t> numbers;
  std::size_t current = 0;
  bool has_axiom = false;
  const auto open_table = [&](long long number) {
    current = numbers.try_emplace(number, numbers.size()).first->second;
    system.tables.resize(numbers.size());
  };
  for (const Node& line : file.all("line")) {
    const Node& item = line.children[0];
    if (item.kind == "TABLE") {
      open_table(piece(base::split(base::trim(item.text).substr(5), " \t:")[0]).integer(0, 1e6));
    } else if (item.kind == "production") {
      if (numbers.empty()) open_table(1);
      read_production(item, system.tables[current]);
    } else if (item.kind == "axiom") {
      if (std::exchange(has_axiom, true)) item.fail("a second axiom; expected one");
      Production{.successor = read_word(item.at("word"), scope_)}.apply({}, system.axiom);
    }
  }
  if (!has_axiom)
    grammars::Location{source_}.fail("there is no axiom; expected a line such as 'axiom: A'");
  if (numbers.empty()) open_table(1);
  read_runs(numbers);
  if (settings_.contains("ignore")) system.ignored = base::decode_utf8(settings_["ignore"]);
  for (Table& table : system.tables) {
    for (auto& entry : table)
      std::ranges::stable_sort(entry.second, std::greater(), &Production::context_length);
  }
}

Node GrammarFile::piece(std::string_view text) const {
  return {"", grammars::Location::of(source_, text), text};
}

Node GrammarFile::formulas(std::string_view text) const {
  return grammars::language::Formulas({source_, text});
}

grammars::Expression GrammarFile::formula(std::string_view text,
                                          const grammars::Scope& scope) const {
  const Node list = formulas(text);
  if (list.has(",")) list.at(",").fail("expected one value; a decimal takes a point, not a comma");
  if (!list.has("item")) piece(text).fail("expected a value");
  return {list.at("item").at("expr"), scope};
}

void GrammarFile::read_definition(const Node& line) {
  const auto words = base::split(line.text);
  if (words.size() < 3) line.fail("expected '#define NAME VALUE'");
  const std::string name(words[1]);
  const double value = formula({words[2].begin(), line.text.end()}, scope_)();
  scope_.constants[name] = session_.settings.number(name, value);
}

void GrammarFile::read_setting(const Node& setting) {
  const std::string_view written = base::split(setting.children[0].text, " \t:")[0];
  const std::string key = base::lower(written) == "colors" ? "colours" : base::lower(written);
  if (std::ranges::count(keys_, key) == 0) piece(written).fail_unknown("setting", keys_);
  // The rest of the line, since the lexer takes a colour's '#' for a comment.
  const std::string_view rest(setting.children[0].text.end(),
                              std::string_view(source_.text()).end());
  const std::string_view value =
      key == "colours" ? rest.substr(0, rest.find('\n')) : setting.at("value").text;
  if (base::trim(value).empty()) setting.fail("expected a value after the colon");
  if (!settings_.emplace(key, value).second)
    piece(written).fail(fmt::format("'{}' is set twice", key));
}

void GrammarFile::read_runs(const std::map<long long, std::size_t>& numbers) {
  system.runs = {{numbers.begin()->second, true}};
  if (numbers.size() > 1) system.runs.push_back({numbers.rbegin()->second, false});
  if (!settings_.contains("tables")) return;
  system.runs.clear();
  const std::string_view text = settings_["tables"];
  for (const std::string_view word : base::split(text, " \t,*")) {
    const auto table = numbers.find(piece(word).integer(0, 1e6));
    if (table == numbers.end()) piece(word).fail(fmt::format("there is no 'table {}:'", word));
    system.runs.push_back({table->second, base::trim({word.end(), text.end()}).starts_with('*')});
  }
}

std::vector<Pattern> GrammarFile::read_patterns(const Node* node, grammars::Scope& scope) const {
  std::vector<Pattern> patterns;
  if (node == nullptr) return patterns;
  for (const Node& module : node->all("module")) {
    Pattern& pattern = patterns.emplace_back(Pattern{symbol_of(module)});
    if (!module.has("arguments")) continue;
    const Node list = formulas(inside(module.at("arguments")));
    for (const Node& item : list.all("item")) {
      const Node* expr = item.find("expr");
      if (expr == nullptr || !expr->has("variable")) item.fail("expected the name of a parameter");
      scope.variables.push_back(item.str());
      ++pattern.count;
    }
  }
  if (node->kind != "production" && patterns.size() == 1 && patterns[0].symbol == '*') return {};
  return patterns;
}

std::vector<ModuleFormula> GrammarFile::read_word(const Node& word, const grammars::Scope& scope) {
  std::vector<ModuleFormula> modules;
  for (const Node& node : word.children) {
    if (node.text == "λ" || node.text == "ε") continue;
    ModuleFormula& module = modules.emplace_back(ModuleFormula{{symbol_of(node)}});
    if (node.text == "(" || node.text == ")") node.fail("this parenthesis has no partner");
    const Node list =
        node.has("arguments") ? formulas(inside(node.at("arguments"))) : piece(node.text);
    for (const Node& item : list.all("item")) {
      if (module.fixed.count == Module::max_parameters) {
        item.fail(fmt::format("a symbol has at most {} parameters", Module::max_parameters));
      }
      if (item.has("STRING")) {
        if (list.has(",") && &item != &list.children[0])
          item.fail("a name must be the first parameter");
        system.strings.push_back(item.unquoted());
        module.formulas.emplace_back(double(system.strings.size() - 1), item.location);
      } else {
        module.formulas.emplace_back(item.at("expr"), scope);
      }
      ++module.fixed.count;
    }
    uses.emplace_back(module.fixed, piece(node.text));
  }
  return modules;
}

void GrammarFile::read_production(const Node& node, Table& table) {
  grammars::Scope scope = scope_;
  Production production{read_patterns(&node, scope)[0]};
  production.left = read_patterns(node.find("left"), scope);
  production.right = read_patterns(node.find("right"), scope);
  if (const Node* condition = node.find("condition"); condition && condition->text != "*") {
    production.condition = formula(condition->text, scope);
  }
  for (const char* place : {"arguments", "weight"}) {
    if (const Node* weight = node.find(place)) production.weight = formula(weight->text, scope);
  }
  production.successor = read_word(node.at("word"), scope);
  table[production.predecessor.symbol].push_back(std::move(production));
}

int GrammarFile::depth(int fallback) const {
  if (!settings_.contains("depth")) return session_.settings.depth(fallback);
  const double value = formula(settings_.at("depth"), scope_)();
  if (value < 0 || value > max_depth || value != std::floor(value)) {
    piece(settings_.at("depth"))
        .fail(fmt::format("expected a whole number from 0 to {}", max_depth));
  }
  return session_.settings.depth(int(value));
}

double GrammarFile::number(const std::string& key, double fallback, double least,
                           double most) const {
  if (const auto found = settings_.find(key); found != settings_.end()) {
    fallback = formula(found->second, scope_)();
    if (fallback < least || fallback > most) {
      piece(found->second).fail(fmt::format("expected a value from {} to {}", least, most));
    }
  }
  return session_.settings.number(key, fallback, {least, most});
}

std::optional<std::vector<double>> GrammarFile::numbers(const std::string& key,
                                                        std::size_t count) const {
  if (!settings_.contains(key)) return std::nullopt;
  const Node list = formulas(settings_.at(key));
  std::vector<double> values;
  for (const Node& item : list.all("item")) values.push_back(evaluate(item.at("expr"), scope_));
  if (values.size() != count) list.fail(fmt::format("expected {} numbers between commas", count));
  return values;
}

std::vector<Colour> GrammarFile::colours(const std::string& key) const {
  std::vector<Colour> found;
  if (!settings_.contains(key)) return found;
  for (const std::string_view word : base::split(settings_.at(key), " \t,\"")) {
    const auto colour =
        scene::parse_colour(word[0] == '#' ? std::string(word) : '#' + std::string(word));
    if (!colour && word == "#" && !found.empty()) break;  // A comment.
    if (!colour) piece(word).fail("expected a colour such as #40a060");
    found.push_back(scene::to_colour(*colour));
  }
  return found;
}

}  // namespace kit::rewriting
