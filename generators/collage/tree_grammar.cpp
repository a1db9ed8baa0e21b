#include "generators/collage/tree_grammar.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace collage {

using grammars::Node;

namespace {

constexpr int never = 1 << 30;

bool same_term(const Term& a, const Term& b) {
  return a.symbol.text == b.symbol.text && std::ranges::equal(a.children, b.children, same_term);
}

}  // namespace

Signature::Signature(const Node& signature) {
  for (const Node& entry : signature.all("ranked")) {
    symbols_.emplace(entry.at("symbol").unquoted(),
                     entry.has("NUMBER") ? entry.at("NUMBER").integer(0, 100000) : 0);
  }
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
    if (entry.has("NUMBER") && entry.at("NUMBER").number() != 0)
      entry.fail("a nonterminal takes no subtrees; a transducer can copy them");
    nonterminals.push_back(entry.at("symbol"));
    is_output.push_back(signature.has(nonterminals.back().unquoted(), 0));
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

std::vector<std::string> TreeGrammar::names() const {
  std::vector<std::string> all(nonterminals.size());
  std::ranges::transform(nonterminals, all.begin(), &Node::unquoted);
  return all;
}

std::size_t TreeGrammar::number_of(const Node& symbol) const {
  const auto found = std::ranges::find(nonterminals, symbol.unquoted(), &Node::unquoted);
  if (found == nonterminals.end()) symbol.fail_unknown("nonterminal", names());
  return found - nonterminals.begin();
}

void TreeGrammar::read_table(const Node& rules, const Signature& signature) {
  if (rules.has("rules")) rules.at("rules").fail("a table holds rules, and no further table");
  const auto productions = rules.all("production");
  const bool paired = !is_parallel && !productions.empty() && productions[0].get().has("|");
  const std::size_t table = tables.size();
  tables.resize(table + (paired ? 2 : 1), Table(nonterminals.size()));
  is_parallel = is_parallel || paired;
  for (const Node& production : productions) {
    if (production.has("|") != paired)
      production.fail("expected '|' in every rule of a grammar without tables, or in none");
    const auto terms = production.all("term");
    add_rule(table, production, terms[1], signature);
    if (!paired) continue;
    add_rule(table + 1, production, terms[2], signature);
    const auto& endings = tables[1][number_of(terms[0].get().at("symbol"))];
    if (endings.size() > 1)
      production.fail("a second pair of rules for this nonterminal; expected exactly one");
    if (height_of(endings[0]) != 1)
      terms[2].get().fail("expected a tree without nonterminals after '|'");
  }
}

void TreeGrammar::add_rule(std::size_t table, const Node& production, const Node& term,
                           const Signature& signature) {
  const Node& left = production.at("term");
  if (left.children.size() != 1 || production.has("symbol"))
    left.fail("expected one nonterminal on the left");
  Rule rule{read_term(term), read_weight(production), {}, rule_count_++};
  has_weights = has_weights || production.has("weight");
  resolve(rule.term, rule, signature);
  std::vector<Rule>& rules = tables[table][number_of(left.children[0])];
  const auto twin = std::ranges::find_if(
      rules, [&](const Rule& other) { return same_term(other.term, rule.term); });
  if (twin == rules.end()) return rules.push_back(std::move(rule));
  twin->weight += rule.weight;
}

void TreeGrammar::resolve(Term& term, Rule& rule, const Signature& signature) const {
  if (term.children.empty() &&
      std::ranges::count(nonterminals, term.symbol.unquoted(), &Node::unquoted) > 0) {
    term.number = rule.calls.emplace_back(number_of(term.symbol));
    return;
  }
  if (!signature.has(term.symbol.unquoted(), term.children.size()))
    signature.check(term.symbol, term.children.size(), names());
  for (Term& child : term.children) resolve(child, rule, signature);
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
