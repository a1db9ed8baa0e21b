#include "generators/collage/tree_grammar.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace collage {

using grammars::Node;

namespace {

constexpr int never = 1 << 30;

}  // namespace

std::size_t rank_of(const Node& ranked) {
  return ranked.has("NUMBER") ? ranked.at("NUMBER").integer(0, 100000) : 0;
}

Signature::Signature(const Node& signature) {
  for (const Node& entry : signature.all("ranked"))
    symbols_.emplace(entry.at("symbol").unquoted(), rank_of(entry));
}

void Signature::check(const Node& symbol, std::size_t rank, std::vector<std::string> others) const {
  if (has(symbol.unquoted(), rank)) return;
  std::vector<std::string> ranks;
  for (const auto& [name, declared] : symbols_) {
    others.push_back(name);
    if (name == symbol.unquoted()) ranks.push_back(std::to_string(declared));
  }
  if (ranks.empty()) symbol.fail_unknown("symbol", others);
  symbol.fail(fmt::format("'{}' has {} subtrees here; expected {}, as the signature says",
                          symbol.text, rank, base::join(ranks, " or ")));
}

Term read_term(const Node& term) {
  std::vector<Term> subterms;
  for (const Node& inner : term.all("term")) subterms.push_back(read_term(inner));
  const auto symbols = term.all("symbol");
  if (term.children[0].kind == "symbol") return {symbols[0], std::move(subterms)};
  if (symbols.size() > 200) term.fail("more than 200 infix symbols in a row");
  Term right = std::move(subterms.back());
  for (std::size_t i = symbols.size(); i-- > 0;) {
    Term joined{symbols[i]};
    joined.children.push_back(std::move(subterms[i]));
    joined.children.push_back(std::move(right));
    right = std::move(joined);
  }
  return right;
}

double read_weight(const Node& production) {
  return production.has("weight") ? production.at("NUMBER").number() : 1;
}

TreeGrammar::TreeGrammar(const Node& generator) {
  const auto signatures = generator.all("signature");
  const Signature signature(signatures[1]);
  for (const Node& entry : signatures[0].get().all("ranked")) {
    nonterminals.push_back(entry.at("symbol"));
    ranks_.push_back(rank_of(entry));
    is_output.push_back(ranks_.back() == 0 && signature.has(nonterminals.back().unquoted(), 0));
  }
  start = number_of(generator.at("symbol"));
  const Node& rules = generator.at("rules");
  is_parallel = rules.has("rules");
  if (is_parallel && rules.has("production"))
    rules.at("production").fail("this rule is outside the tables; expected '{'");
  if (!is_parallel) read_table(rules, signature);
  for (const Node& table : rules.all("rules")) read_table(table, signature);
  if (const Node* expression = generator.find("tables")) {
    if (!is_parallel)
      expression->fail("a table expression needs tables: rules in sets of their own");
    table_expression = *expression;
  }
  check_termination();
}

TreeGrammar::TreeGrammar(std::vector<Node> names, std::size_t first,
                         const std::vector<FlatRule>& rules)
    : nonterminals(std::move(names)),
      is_output(nonterminals.size()),
      start(first),
      tables(1, Table(nonterminals.size())) {
  for (const FlatRule& flat : rules) {
    Rule rule{{flat.symbol}, flat.weight.value_or(1), flat.calls, rule_count_++};
    for (const std::size_t call : flat.calls)
      rule.term.children.push_back({nonterminals[call], {}, call});
    has_weights = has_weights || flat.weight.has_value();
    tables[0][flat.nonterminal].push_back(std::move(rule));
  }
  check_termination();
}

std::vector<std::string> TreeGrammar::names() const {
  std::vector<std::string> all(nonterminals.size());
  std::ranges::transform(nonterminals, all.begin(), &Node::unquoted);
  return all;
}

std::optional<std::size_t> TreeGrammar::find(const Node& symbol, std::size_t rank) const {
  for (std::size_t number = 0; number < nonterminals.size(); ++number) {
    if (ranks_[number] == rank && nonterminals[number].unquoted() == symbol.unquoted())
      return number;
  }
  return std::nullopt;
}

std::size_t TreeGrammar::number_of(const Node& symbol, std::size_t rank) const {
  if (const auto number = find(symbol, rank)) return *number;
  const auto named = std::ranges::find(nonterminals, symbol.unquoted(), &Node::unquoted);
  if (named == nonterminals.end()) symbol.fail_unknown("nonterminal", names());
  symbol.fail(fmt::format("the nonterminal '{}' has {} subtrees here; expected {}, as declared",
                          symbol.text, rank, ranks_[named - nonterminals.begin()]));
}

bool TreeGrammar::same_term(const Term& a, const Term& b) const {
  if (a.is_variable || b.is_variable)
    return a.is_variable == b.is_variable && a.variable == b.variable;
  const auto same = [&](const Term& x, const Term& y) { return same_term(x, y); };
  const auto term_of = [&](std::size_t index) -> const Term& { return arguments[index].term; };
  return a.symbol.text == b.symbol.text && std::ranges::equal(a.children, b.children, same) &&
         std::ranges::equal(a.arguments, b.arguments, same, term_of, term_of);
}

void TreeGrammar::read_table(const Node& rules, const Signature& signature) {
  if (rules.has("rules")) rules.at("rules").fail("a table holds rules, and no further table");
  const auto productions = rules.all("production");
  const bool paired = !is_parallel && !productions.empty() && productions[0].get().has("|");
  const std::size_t table = tables.size();
  tables.resize(table + (paired ? 2 : 1), Table(nonterminals.size()));
  is_parallel = is_parallel || paired;
  is_paired = paired;
  for (const Node& production : productions) {
    if (production.has("|") != paired)
      production.fail("expected '|' in every rule of a grammar without tables, or in none");
    const auto terms = production.all("term");
    add_rule(table, production, terms[1], signature);
    if (!paired) continue;
    add_rule(table + 1, production, terms[2], signature);
    const Term left = read_term(terms[0]);
    const auto& endings = tables[1][number_of(left.symbol, left.children.size())];
    if (endings.size() > 1)
      production.fail("a second pair of rules for this nonterminal; expected exactly one");
    if (height_of(endings[0]) != 1)
      terms[2].get().fail("expected a tree without nonterminals after '|'");
  }
}

void TreeGrammar::add_rule(std::size_t table, const Node& production, const Node& term,
                           const Signature& signature) {
  const Node& written = production.at("term");
  if (written.children[0].kind != "symbol" || production.has("symbol"))
    written.fail("expected one nonterminal on the left");
  const Term left = read_term(written);
  std::vector<Rule>& rules = tables[table][number_of(left.symbol, left.children.size())];
  std::vector<std::string> variables;
  for (const Term& variable : left.children) {
    const std::string name = variable.symbol.unquoted();
    if (!variable.children.empty() || std::ranges::count(variables, name) > 0 ||
        signature.has(name, 0) || find(variable.symbol, 0))
      variable.symbol.fail("expected a variable with a name of its own, as in A[x1, x2]");
    variables.push_back(name);
  }
  Rule rule{read_term(term), read_weight(production), {}, rule_count_++};
  has_weights = has_weights || production.has("weight");
  resolve(rule.term, rule, variables, signature);
  const auto twin = std::ranges::find_if(
      rules, [&](const Rule& other) { return same_term(other.term, rule.term); });
  if (twin == rules.end()) return rules.push_back(std::move(rule));
  twin->weight += rule.weight;
}

void TreeGrammar::resolve(Term& term, Rule& rule, const std::vector<std::string>& variables,
                          const Signature& signature) {
  const std::string name = term.symbol.unquoted();
  const std::size_t rank = term.children.size();
  if (const auto found = std::ranges::find(variables, name);
      found != variables.end() && rank == 0) {
    term = {term.symbol, {}, 0, std::size_t(found - variables.begin()), true};
    return;
  }
  if (find(term.symbol, rank) ||
      (!signature.has(name) && std::ranges::count(nonterminals, name, &Node::unquoted) > 0)) {
    term.number = rule.calls.emplace_back(number_of(term.symbol, rank));
    for (Term& argument : std::exchange(term.children, {})) {
      resolve(argument, rule, variables, signature);
      term.arguments.push_back(arguments.size());
      arguments.push_back({std::move(argument), 1, {}, rule_count_++});
    }
    return;
  }
  if (!signature.has(name, rank)) {
    std::vector<std::string> others = names();
    others.insert(others.end(), variables.begin(), variables.end());
    signature.check(term.symbol, rank, others);
  }
  for (Term& child : term.children) resolve(child, rule, variables, signature);
}

int TreeGrammar::height_of(const Rule& rule) const {
  int height = 0;
  for (const std::size_t call : rule.calls)
    height = std::max(height, is_output[call] ? 0 : heights.empty() ? never : heights[call]);
  return std::min(height + 1, never);
}

void TreeGrammar::check_termination() {
  heights.assign(nonterminals.size(), never);
  std::vector<bool> reached(nonterminals.size());
  reached[start] = true;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Table& table : tables) {
      for (std::size_t number = 0; number < table.size(); ++number) {
        for (const Rule& rule : table[number]) {
          changed = changed || height_of(rule) < heights[number];
          heights[number] = std::min(heights[number], height_of(rule));
          for (const std::size_t call : rule.calls) {
            if (reached[number] && !reached[call]) changed = reached[call] = true;
          }
        }
      }
    }
  }
  // The last is the likeliest cause: those before it tend to fail only because of it.
  for (std::size_t number = nonterminals.size(); number-- > 0;) {
    if (!reached[number] || heights[number] < never || is_output[number]) continue;
    nonterminals[number].fail(
        fmt::format("the nonterminal '{}' can never terminate; expected a rule that leads to a "
                    "tree without nonterminals",
                    nonterminals[number].text));
  }
}

}  // namespace collage
