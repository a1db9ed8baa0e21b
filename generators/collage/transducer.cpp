#include "generators/collage/transducer.hpp"

#include "base/text.hpp"

namespace collage {

using grammars::Node;

namespace {

constexpr std::size_t max_nodes = 5'000'000;

/// Builds a tree from the root down, without recursion over the derivation.
template <class State>
class Builder {
 public:
  struct Task {
    State state;
    kit::Random random;
    std::size_t node;
  };

  /// The node for a state. States with one key get one node; an empty key is never shared.
  std::size_t node_for(const State& state, kit::Random random, const std::string& key) {
    if (!key.empty()) {
      const auto [entry, is_new] = known_.try_emplace(key, tree.nodes.size());
      if (!is_new) return entry->second;
    }
    return open.emplace_back(Task{state, random, add()}).node;
  }

  /// Makes a node the term, with what `hole` gives in the places of nonterminals or states.
  template <class Hole>
  void write(std::size_t node, const Term& term, Hole& hole) {
    Tree::Node made{term.number ? nullptr : &term.symbol};
    if (term.number) made.children.push_back(hole(term));
    for (const Term& child : term.children) {
      made.children.push_back(child.number ? hole(child) : add());
      if (!child.number) write(made.children.back(), child, hole);
    }
    tree.nodes[node] = std::move(made);
  }

  Task take() {
    const Task task = open.back();
    open.pop_back();
    return task;
  }

  Tree tree;
  std::vector<Task> open;

 private:
  std::size_t add() {
    if (tree.nodes.size() == max_nodes) {
      throw std::runtime_error(fmt::format(
          "the tree would have more than {} different nodes; use a smaller depth", max_nodes));
    }
    tree.nodes.emplace_back();
    return tree.nodes.size() - 1;
  }

  std::unordered_map<std::string, std::size_t> known_;
};

void note_states(const Term& term, std::vector<std::set<std::size_t>>& by_subtree) {
  if (term.number) by_subtree[term.variable].insert(*term.number);
  for (const Term& child : term.children) note_states(child, by_subtree);
}

}  // namespace

Tree tree_of(const TreeGrammar& grammar, const Derivation& derivation, kit::Session& session,
             SingleSteps* singly) {
  Builder<Derivation::State> builder;
  builder.node_for(derivation.start(), session.random(), "");
  while (!builder.open.empty()) {
    session.checkpoint();
    const auto task = builder.take();
    std::vector<Derivation::State> calls;
    const TreeGrammar::Rule* rule = derivation.apply(task.state, task.random, calls);
    if (singly != nullptr && rule != nullptr && !task.state.is_argument &&
        task.state.step == singly->depth && singly->left-- <= 0) {
      rule = nullptr;
      singly->some_wait = true;
    }
    const bool may_share = singly == nullptr || singly->left <= 0;
    const auto opened = std::ssize(builder.open);
    std::size_t next = 0;
    auto hole = [&](const Term&) {
      const Derivation::State& call = calls[next];
      return builder.node_for(
          call, task.random.at(next++),
          may_share && derivation.is_deterministic(call) ? Derivation::key(call).bytes : "");
    };
    if (rule != nullptr) {
      builder.write(task.node, rule->term, hole);
      // The leftmost is taken next.
      std::reverse(builder.open.begin() + opened, builder.open.end());
    } else {
      builder.tree.nodes[task.node] = {&grammar.nonterminals[task.state.nonterminal],
                                       {},
                                       !grammar.is_output[task.state.nonterminal]};
    }
  }
  return std::move(builder.tree);
}

Transducer::Transducer(const Node& generator)
    : start_(generator.at("symbol")), input_(generator.at("signature")) {
  const auto signatures = generator.all("signature");
  for (const Node& entry : signatures[2].get().all("ranked"))
    states_.push_back(entry.at("symbol").unquoted());
  if (!state_of(start_)) start_.fail_unknown("state", states_);
  const Node& list = generator.at("rules");
  if (list.has("rules") || generator.has("tables")) list.fail("a transducer has no tables");
  const Signature input(signatures[0]);
  const Signature output(signatures[1]);
  for (const Node& production : list.all("production")) read_rule(production, input, output);
}

/// The states in which each subtree of the symbol may be read. Nothing if a state has no rule.
std::optional<std::vector<std::set<std::size_t>>> Transducer::states_below(
    const std::set<std::size_t>& states, const Node& ranked) const {
  std::vector<std::set<std::size_t>> below(rank_of(ranked));
  for (const std::size_t state : states) {
    const auto found = rules.find({state, ranked.at("symbol").unquoted(), below.size()});
    if (found == rules.end()) return std::nullopt;
    for (const Rule& rule : found->second) note_states(rule.term, below);
  }
  return below;
}

/// A nonterminal for each set of states that can meet at a subtree.
TreeGrammar Transducer::all_inputs() const {
  std::vector<std::set<std::size_t>> sets{{*state_of(start_)}};
  std::vector<TreeGrammar::FlatRule> found;
  for (std::size_t number = 0; number < sets.size(); ++number) {
    if (sets.size() > 1000)
      input_.fail("too many states meet; put a grammar before this transducer");
    for (const Node& symbol : input_.all("ranked")) {
      const auto below = states_below(sets[number], symbol);
      // A subtree that is never read need not grow.
      if (!below || (sets[number].empty() && !below->empty())) continue;
      TreeGrammar::FlatRule& rule =
          found.emplace_back(TreeGrammar::FlatRule{number, symbol.at("symbol")});
      for (const auto& states : *below) {
        rule.calls.push_back(std::ranges::find(sets, states) - sets.begin());
        if (rule.calls.back() == sets.size()) sets.push_back(states);
      }
    }
  }
  std::vector<bool> ends(sets.size());
  const auto can_end = [&](const TreeGrammar::FlatRule& rule) {
    return std::ranges::all_of(rule.calls, [&](std::size_t call) { return ends[call]; });
  };
  for (std::size_t round = 0; round < sets.size(); ++round) {
    for (const auto& rule : found) ends[rule.nonterminal] = ends[rule.nonterminal] || can_end(rule);
  }
  if (!ends[0]) input_.fail("the transducer has a result for no tree of these symbols");
  std::erase_if(found, std::not_fn(can_end));
  return {std::vector(sets.size(), start_), 0, found};
}

std::optional<std::size_t> Transducer::state_of(const Node& symbol) const {
  const auto found = std::ranges::find(states_, symbol.unquoted());
  return found == states_.end() ? std::nullopt : std::optional(found - states_.begin());
}

/// The left side is `q[f[x1, x2]]`, or for short `q f`, whose variables are x1, x2 and so on.
void Transducer::read_rule(const Node& production, const Signature& input,
                           const Signature& output) {
  const auto terms = production.all("term");
  const Term left = read_term(terms[0]);
  const auto state = state_of(left.symbol);
  if (!state) left.symbol.fail_unknown("state", states_);
  const bool is_short = production.has("symbol");
  if (left.children.size() != (is_short ? 0 : 1) || terms.size() > 2)
    production.fail("expected a rule such as q[f[x1, x2]] -> tree");
  const Node& symbol = is_short ? production.at("symbol") : left.children[0].symbol;
  std::vector<std::string> variables;
  if (is_short) {
    while (!input.has(symbol.unquoted(), variables.size()) && variables.size() < 1000)
      variables.push_back(fmt::format("x{}", variables.size() + 1));
  } else {
    for (const Term& variable : left.children[0].children)
      variables.push_back(variable.symbol.str());
  }
  input.check(symbol, variables.size());
  Rule rule{read_term(terms[1]), read_weight(production)};
  resolve(rule.term, variables, output);
  rules[{*state, symbol.unquoted(), variables.size()}].push_back(std::move(rule));
}

void Transducer::resolve(Term& term, const std::vector<std::string>& variables,
                         const Signature& output) const {
  term.number = state_of(term.symbol);
  if (!term.number) {
    output.check(term.symbol, term.children.size(), states_);
    for (Term& child : term.children) resolve(child, variables, output);
    return;
  }
  if (term.children.empty() && variables.size() == 1) return;
  if (term.children.size() != 1 || variables.empty())
    term.symbol.fail("a state needs one variable of the left side, as in q[x1]");
  term.variable = std::ranges::find(variables, term.children[0].symbol.str()) - variables.begin();
  if (term.variable == variables.size())
    term.children[0].symbol.fail_unknown("variable", variables);
  term.children.clear();
}

Tree Transducer::apply(const Tree& input, kit::Random random, kit::Session& session) const {
  const bool deterministic =
      std::ranges::all_of(rules, [](const auto& entry) { return entry.second.size() == 1; });
  Builder<std::pair<std::size_t, std::size_t>> builder;
  builder.node_for({*state_of(start_), 0}, random, "");
  while (!builder.open.empty()) {
    session.checkpoint();
    auto task = builder.take();
    const Tree::Node* node = &input.nodes[task.state.second];
    while (node->symbol == nullptr) node = &input.nodes[node->children[0]];
    if (node->unfinished) {
      builder.tree.nodes[task.node] = *node;
      continue;
    }
    const auto found =
        rules.find({task.state.first, node->symbol->unquoted(), node->children.size()});
    if (found == rules.end()) {
      node->symbol->fail(
          fmt::format("the transducer meets '{}' in the state '{}', and has no rule for that",
                      node->symbol->text, states_[task.state.first]));
    }
    std::uint64_t next = 0;
    auto hole = [&](const Term& call) {
      const std::size_t subtree = node->children[call.variable];
      return builder.node_for({*call.number, subtree}, task.random.at(next++),
                              deterministic ? kit::Key().add(*call.number).add(subtree).bytes : "");
    };
    const std::size_t chosen =
        task.random.choose(found->second, [](const Rule& rule) { return rule.weight; });
    builder.write(task.node, found->second[chosen].term, hole);
  }
  return std::move(builder.tree);
}

}  // namespace collage
