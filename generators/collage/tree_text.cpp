#include "generators/collage/tree_text.hpp"

#include <fmt/core.h>

namespace collage {

void print_tree(const Tree& tree) {
  // The nodes whose brackets are open, each with the child that is due.
  std::vector<std::pair<const Tree::Node*, std::size_t>> path;
  const auto begin = [&](const Tree::Node* node) {
    while (node->symbol == nullptr) node = &tree.nodes[node->children[0]];
    const grammars::Node& symbol = *node->symbol;
    if (symbol.kind == "replacement") {
      fmt::print("{}:{}", symbol.at("NAME").text, symbol.location.line());
    } else {
      fmt::print("{}", symbol.text);
    }
    if (!node->children.empty()) path.emplace_back(node, 0);
  };
  begin(tree.nodes.data());
  while (!path.empty()) {
    const Tree::Node& node = *path.back().first;
    const std::size_t due = path.back().second++;
    std::fputs(due == node.children.size() ? "]" : due == 0 ? "[" : ", ", stdout);
    due == node.children.size() ? path.pop_back() : begin(&tree.nodes[node.children[due]]);
  }
  std::fputs("\n", stdout);
}

std::set<const grammars::Node*> rule_heads(const TreeGrammar& grammar,
                                           const std::vector<Transducer>& transducers) {
  std::set<const grammars::Node*> heads;
  const auto add = [&](const auto& rules) {
    for (const auto& rule : rules) heads.insert(&rule.term.symbol);
  };
  if (!transducers.empty()) {
    for (const auto& entry : transducers.back().rules) add(entry.second);
    return heads;
  }
  for (const TreeGrammar::Table& table : grammar.tables) std::ranges::for_each(table, add);
  return heads;
}

}  // namespace collage
