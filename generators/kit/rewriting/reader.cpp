#include "generators/kit/rewriting/reader.hpp"

#include "base/text.hpp"

namespace kit::rewriting {

using grammars::Node;

namespace {

std::vector<const Node*> modules_of(const Node& node) {
  std::vector<const Node*> modules;
  for (const Node& child : node.children) {
    if (child.kind == "module" || child.kind == "step") modules.push_back(&child);
    if (child.kind != "tail") continue;
    for (const Node& more : child.children) modules.push_back(&more);
  }
  return modules;
}

constexpr std::string_view small_letters = "abcdefghijklmnopqrstuvwxyz";
constexpr std::size_t max_names = 1000;

std::string_view inside(const Node& arguments) {
  return arguments.text.substr(1, arguments.text.size() - 2);
}

/// Works out the parameters that are the same wherever the rule applies.
void fold_constants(ModuleFormula& module) {
  if (!std::ranges::all_of(module.formulas, &grammars::Expression::is_constant)) return;
  try {
    Module folded = module.fixed;
    for (std::size_t i = 0; i < module.formulas.size(); ++i)
      folded.values[i] = module.formulas[i]();
    module = {folded};
  } catch (const grammars::SourceError&) {  // NOLINT(bugprone-empty-catch)
    // A division by zero is a fault only if its rule is applied.
  }
}

}  // namespace

GrammarFile::GrammarFile(const std::filesystem::path& path, std::vector<std::string> keys,
                         Session& session)
    : folder_(path.parent_path()),
      source_(grammars::Source::load(path)),
      keys_(std::move(keys)),
      session_(session) {
  keys_.insert(keys_.end(), {"axiom", "depth", "tables", "ignore"});
  const Respelled respelled = respell(source_, keys_);
  source_ = respelled.source;
  dialect = respelled.dialect;
  scope_.seed = std::uint64_t(session.options.seed);
  const Node file = grammars::language::Rewriting(source_);
  for (const Node& line : file.all("line")) {
    const Node& item = line.children[0];
    if (item.kind == "DEFINE") read_definition(item);
    if (item.kind == "setting") read_setting(item);
    if (item.kind == "IGNORE") settings_["ignore"] = item.text.substr(8);
    if (item.kind == "production" && item.has("tail")) read_name(item);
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
  system.ignored = symbols("ignore");
  for (Table& table : system.tables) {
    for (auto& entry : table) {
      find_weights(entry.second);
      std::ranges::stable_sort(entry.second, std::greater(), &Production::context_length);
    }
  }
}

void GrammarFile::read_name(const Node& production) {
  const Node& last = production.at("tail").children.back();
  const std::string_view name(production.at("module").text.begin(), last.children[0].text.end());
  const auto belongs = [](char c) {
    return std::isalnum(std::uint8_t(c)) || c == '_' || std::uint8_t(c) > 127;
  };
  if (!std::ranges::all_of(name, belongs)) {
    piece(name).fail(
        "expected one symbol or one name before the arrow; contexts stand as in 'a < b > c'");
  }
  if (std::ranges::count(system.names, name) > 0) return;
  if (system.names.size() == max_names) piece(name).fail("a file has at most 1000 names");
  if (std::ranges::all_of(name, [](char c) { return c >= 'A' && c <= 'Z'; })) {
    base::tell(piece(name).location.warning(
        fmt::format("'{}' is read as the name of one symbol, and not as a row of them", name)));
  }
  system.names.emplace_back(name);
}

/// Where symbols have words for names, another word is one too, and not a row of commands.
void GrammarFile::name_strangers(const Node& word) {
  if (std::ranges::none_of(system.names, [](const std::string& name) { return name.size() > 2; }))
    return;
  for (const Node& module : word.children) {
    const std::string_view rest(module.text.begin(), word.text.end());
    const std::string_view name =
        rest.substr(0, rest.substr(0, 40).find_first_not_of(small_letters));
    const bool starts =
        rest.begin() == word.text.begin() || !std::isalpha(std::uint8_t(rest.data()[-1]));
    if (!starts || name.size() < 3 || first_symbol(name).second > 1 ||
        name.find_first_not_of(name[0]) == name.npos || system.names.size() == max_names)
      continue;
    base::tell(module.location.warning(fmt::format("'{}' has no rule, and draws nothing{}", name,
                                                   base::suggestion(name, system.names))));
    system.names.emplace_back(name);
  }
}

std::pair<Symbol, std::size_t> GrammarFile::first_symbol(std::string_view text) const {
  std::size_t length = 0;
  Symbol symbol = base::next_character(text, length);
  symbol = symbol == hash_symbol ? '#' : symbol == quote_symbol ? '"' : symbol;
  for (std::size_t i = 0; i < system.names.size(); ++i) {
    if (system.names[i].size() <= length || !text.starts_with(system.names[i])) continue;
    symbol = first_named_symbol + Symbol(i);
    length = system.names[i].size();
  }
  return {symbol, length};
}

std::optional<std::filesystem::path> GrammarFile::path(const std::string& key) const {
  if (!settings_.contains(key)) return std::nullopt;
  const Node name = piece(base::trim(settings_.at(key)));
  auto found = grammars::resolve_path(folder_, name.unquoted());
  if (std::error_code ignored; !std::filesystem::is_regular_file(found, ignored))
    name.fail(fmt::format("there is no file '{}'", name.unquoted()));
  return found;
}

std::u32string GrammarFile::symbols(const std::string& key) const {
  std::u32string found;
  for (std::string_view rest = text(key); !rest.empty();) {
    const auto [symbol, length] = first_symbol(rest);
    found += symbol;
    rest.remove_prefix(length);
  }
  return found;
}

std::vector<GrammarFile::Written> GrammarFile::symbols_in(
    const std::vector<const Node*>& modules) const {
  std::vector<Written> found;
  for (std::size_t i = 0; i < modules.size(); ++i) {
    const std::string_view rest(modules[i]->text.begin(), modules.back()->text.end());
    const auto [symbol, length] = first_symbol(rest);
    while (i + 1 < modules.size() && modules[i + 1]->text.begin() < rest.begin() + length) ++i;
    found.push_back(
        {symbol, piece({rest.begin(), modules[i]->text.end()}), modules[i]->find("arguments")});
  }
  return found;
}

/// In "F : 0.3 -> A" the condition would always hold, so it is meant as a weight.
void GrammarFile::find_weights(std::vector<Production>& productions) const {
  std::vector<Production*> constant;
  bool fractions = false;
  bool numerals = true;
  bool unequal = false;
  for (Production& one : productions) {
    if (one.weight || !one.condition || !one.condition->is_constant()) continue;
    const double value = (*one.condition)();
    if (value <= 0) continue;
    constant.push_back(&one);
    fractions = fractions || value != std::floor(value);
    unequal = unequal || value != 1;
    numerals =
        numerals && std::isdigit(std::uint8_t(source_.text()[one.condition->location().offset]));
  }
  if (fractions || (numerals && unequal && constant.size() > 1)) {
    base::tell(constant[0]->condition->location().warning(
        "this is read as a weight, since it would always hold; weights follow the successor"));
    for (Production* one : constant) one->weight = std::exchange(one->condition, std::nullopt);
  } else if (dialect != Dialect::houdini) {
    return;
  }
  // Written so, weights are chances, and with what they leave the symbol stays.
  double left = 1;
  for (const Production& one : productions) {
    const bool plain = one.predecessor.count == 0 && !one.condition && one.context_length() == 0;
    left -= plain && one.weight && one.weight->is_constant() ? (*one.weight)() : 1;
  }
  if (left < 0.02) return;
  Production stay = productions[0];
  stay.weight = grammars::Expression(left, {source_});
  stay.successor = {{{stay.predecessor.symbol}}};
  stay.place.reset();
  productions.push_back(std::move(stay));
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
  const std::string key = base::lower(written);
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

std::vector<Pattern> GrammarFile::read_patterns(const std::vector<const Node*>& modules,
                                                grammars::Scope& scope) const {
  std::vector<Pattern> patterns;
  for (const Written& module : symbols_in(modules)) {
    Pattern& pattern = patterns.emplace_back(Pattern{module.symbol});
    if (module.arguments == nullptr) continue;
    const Node list = formulas(inside(*module.arguments));
    for (const Node& item : list.all("item")) {
      const Node* expr = item.find("expr");
      if (expr == nullptr || !expr->has("variable")) item.fail("expected the name of a parameter");
      scope.variables.push_back(item.str());
      ++pattern.count;
    }
  }
  return patterns;
}

std::vector<Pattern> GrammarFile::read_context(const Node* node, grammars::Scope& scope) const {
  if (node == nullptr) return {};
  std::vector<Pattern> patterns = read_patterns(modules_of(*node), scope);
  if (patterns.size() == 1 && patterns[0].symbol == '*') return {};
  return patterns;
}

std::vector<ModuleFormula> GrammarFile::read_word(const Node& word, const grammars::Scope& scope) {
  std::vector<ModuleFormula> modules;
  name_strangers(word);
  for (const Written& written : symbols_in(modules_of(word))) {
    const Node& node = written.whole;
    if (node.text == "λ" || node.text == "ε") continue;
    ModuleFormula& module = modules.emplace_back(ModuleFormula{{written.symbol}});
    if (node.text == "(" || node.text == ")") node.fail("this parenthesis has no partner");
    const Node list = written.arguments != nullptr ? formulas(inside(*written.arguments)) : node;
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
    uses.emplace_back(module.fixed, node);
    fold_constants(module);
  }
  return modules;
}

void GrammarFile::read_production(const Node& node, Table& table) {
  grammars::Scope scope = scope_;
  Production production{read_patterns(modules_of(node), scope)[0]};
  production.left = read_context(node.find("left"), scope);
  production.right = read_context(node.find("right"), scope);
  if (const Node* condition = node.find("condition"); condition && condition->text != "*") {
    production.condition = formula(condition->text, scope);
  }
  for (const char* place : {"arguments", "weight"}) {
    if (const Node* weight = node.find(place)) production.weight = formula(weight->text, scope);
  }
  production.successor = read_word(node.at("word"), scope);
  production.place = node.location;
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
