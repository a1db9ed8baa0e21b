#include "generators/collage/derivation.hpp"

#include <fmt/core.h>

#include <boost/unordered/unordered_flat_set.hpp>

namespace collage {

using Rule = TreeGrammar::Rule;

Derivation::Derivation(const TreeGrammar& grammar, Plan plan)
    : grammar_(grammar), plan_(std::move(plan)), start_{grammar.start} {
  const auto add_table = [&](const TreeGrammar::Table& table, bool terminating) {
    auto& choices = choices_.emplace_back(table.size());
    for (std::size_t number = 0; number < table.size(); ++number) {
      const bool can_grow =
          std::ranges::any_of(table[number], [](const Rule& rule) { return !rule.calls.empty(); });
      for (const Rule& rule : table[number]) {
        const bool wanted = terminating ? grammar.height_of(rule) == grammar.heights[number] &&
                                              !grammar.is_output[number]
                                        : !(plan_.full && can_grow && rule.calls.empty());
        if (wanted) choices[number].push_back(&rule);
      }
    }
  };
  for (const TreeGrammar::Table& table : grammar.tables) add_table(table, false);
  if (!grammar.is_parallel) add_table(grammar.tables[0], true);
  plan_.index ? count_trees(*plan_.index) : find_deterministic();
}

const std::vector<Derivation::Choices>* Derivation::choices_at(std::size_t step) const {
  if (grammar_.is_parallel)
    return step < plan_.schedule.size() ? &choices_[plan_.schedule[step]] : nullptr;
  if (step < std::size_t(plan_.depth)) return choices_.data();
  return plan_.unfinished ? nullptr : &choices_[1];
}

void Derivation::find_deterministic() {
  const auto before = [&](std::size_t step, const std::vector<bool>& after) {
    std::vector<bool> row = after;
    const std::vector<Choices>* table = choices_at(step);
    for (std::size_t number = 0; table != nullptr && number < row.size(); ++number) {
      const Choices& rules = (*table)[number];
      if (!rules.empty())
        row[number] =
            rules.size() == 1 &&
            std::ranges::all_of(rules[0]->calls, [&](std::size_t call) { return after[call]; });
    }
    return row;
  };
  const std::size_t steps = grammar_.is_parallel ? plan_.schedule.size() : plan_.depth;
  std::vector<bool> row(grammar_.nonterminals.size(), true);
  while (before(steps, row) != row) row = before(steps, row);
  deterministic_.push_back(row);
  for (std::size_t step = steps; step-- > 0;)
    deterministic_.push_back(before(step, deterministic_.back()));
}

bool Derivation::is_deterministic(const State& state) const {
  if (plan_.index) return true;
  return lists_[state.given].deterministic &&
         (state.is_argument ||
          deterministic_[deterministic_.size() - 1 - state.step][state.nonterminal]);
}

kit::Key Derivation::key(const State& state) {
  return kit::Key()
      .add(2 * state.nonterminal + (state.is_argument ? 1 : 0))
      .add(state.step)
      .add(std::uint64_t(state.index))
      .add(state.size)
      .add(state.given);
}

const Rule* Derivation::apply(State state, kit::Random random, std::vector<State>& calls) const {
  if (grammar_.arguments.empty()) return choose(state, random, calls);
  if (state.is_argument) {
    std::ranges::copy(lists_[state.given].states, std::back_inserter(calls));
    return &grammar_.arguments[state.nonterminal];
  }
  std::vector<State> bare;
  const Rule* rule = choose(state, random, bare);
  const State* first = bare.data();
  if (rule != nullptr) fill_holes(rule->term, first, state.given, calls);
  return rule;
}

void Derivation::check_subtrees() const {
  if (grammar_.arguments.empty() || !is_deterministic(start_)) return;
  constexpr std::size_t most_visited = 2'000'000;
  // Two states with one hash would only put the refusal off.
  boost::unordered_flat_set<std::size_t> seen;
  for (std::vector<State> open{start_}; !open.empty() && seen.size() < most_visited;) {
    const State state = open.back();
    open.pop_back();
    if (seen.insert(std::hash<std::string>()(key(state).bytes)).second)
      apply(state, kit::Random(), open);
  }
}

/// Arguments are passed on underived, so each copy of one makes choices of its own (outside-in).
void Derivation::fill_holes(const Term& term, const State*& call, std::uint32_t given,
                            std::vector<State>& holes) const {
  if (term.is_variable) return holes.push_back(lists_[given].states[term.variable]);
  for (const Term& child : term.children) fill_holes(child, call, given, holes);
  if (!term.number) return;
  State state = *call++;
  std::vector<State> arguments;
  for (const std::size_t index : term.arguments) {
    const Term& argument = grammar_.arguments[index].term;
    std::vector<State> inner;
    fill_holes(argument, call, given, inner);
    arguments.push_back(
        argument.number
            ? inner[0]
            : State{.nonterminal = index, .given = number_of(inner), .is_argument = true});
  }
  state.given = number_of(std::move(arguments));
  holes.push_back(state);
}

std::uint32_t Derivation::number_of(std::vector<State> list) const {
  constexpr std::size_t most_lists = 1'000'000;
  std::string bytes;
  for (const State& state : list) bytes += key(state).bytes;
  const auto [entry, is_new] = list_numbers_.try_emplace(bytes, std::uint32_t(lists_.size()));
  if (!is_new) return entry->second;
  if (lists_.size() == most_lists) {
    throw std::runtime_error(fmt::format(
        "the nonterminals get more than {} different subtrees; use a smaller depth", most_lists));
  }
  const bool deterministic =
      std::ranges::all_of(list, [&](const State& state) { return is_deterministic(state); });
  lists_.push_back({std::move(list), deterministic});
  return entry->second;
}

const Rule* Derivation::choose(State state, kit::Random random, std::vector<State>& calls) const {
  if (plan_.index)
    return plan_.unfinished && state.step >= std::size_t(plan_.depth) ? nullptr
                                                                      : unrank(state, calls);
  const std::size_t last = deterministic_.size() - 1;
  for (; const auto* table = choices_at(state.step); ++state.step) {
    const Choices& rules = (*table)[state.nonterminal];
    if (rules.empty() && state.step == last) break;
    if (rules.empty()) continue;
    const Rule* rule = rules[random.choose(rules, [](const Rule* one) { return one->weight; })];
    for (const std::size_t call : rule->calls)
      calls.push_back({call, std::min(state.step + 1, last)});
    return rule;
  }
  return nullptr;
}

void Derivation::count_trees(std::uint64_t index) {
  constexpr std::size_t largest = 2000;
  const TreeGrammar::Table& table = grammar_.tables[0];
  trees_.assign(table.size(), {0});
  start_.index = double(index);
  for (std::size_t size = 0; size < largest; ++size) {
    std::vector<double> sums(table.size());
    for (std::size_t number = 0; number < table.size(); ++number) {
      for (const Rule& rule : table[number]) {
        auto& tails = tails_.try_emplace(rule.number, rule.calls.size() + 1).first->second;
        tails.back().push_back(size == 0 ? 1 : 0);
        for (std::size_t i = rule.calls.size(); i-- > 0;) {
          double ways = 0;
          for (std::size_t own = 1; own <= size; ++own)
            ways += trees_[rule.calls[i]][own] * tails[i + 1][size - own];
          tails[i].push_back(std::min(ways, 1e100));
        }
        sums[number] += tails[0][size];
      }
    }
    for (std::size_t number = 0; number < table.size(); ++number)
      trees_[number].push_back(sums[number]);
    start_.size = std::uint32_t(size + 1);
    if (start_.index < sums[grammar_.start]) return;
    start_.index -= sums[grammar_.start];
  }
  throw std::runtime_error(
      fmt::format("--index {}: the grammar has only {} derivations of up to {} rules", index,
                  double(index) - start_.index, largest));
}

const Rule* Derivation::unrank(State state, std::vector<State>& calls) const {
  std::size_t size = state.size - 1;
  double index = state.index;
  const Rule* rule = grammar_.tables[0][state.nonterminal].data();
  for (; index >= tails_.at(rule->number)[0][size]; ++rule)
    index -= tails_.at(rule->number)[0][size];
  const auto& tails = tails_.at(rule->number);
  for (std::size_t i = 0; i < rule->calls.size(); ++i) {
    std::size_t own = 1;
    const auto ways = [&] { return trees_[rule->calls[i]][own] * tails[i + 1][size - own]; };
    for (; index >= ways(); ++own) index -= ways();
    size -= own;
    calls.push_back({rule->calls[i], plan_.unfinished ? state.step + 1 : 0,
                     std::floor(index / tails[i + 1][size]), std::uint32_t(own)});
    index = std::fmod(index, tails[i + 1][size]);
  }
  return rule;
}

}  // namespace collage
