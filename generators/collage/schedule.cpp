#include "generators/collage/schedule.hpp"

#include "base/text.hpp"
#include "generators/kit/options.hpp"

namespace collage {

using grammars::Node;

namespace {

std::size_t table_of(const Node& repeat, const TreeGrammar& grammar) {
  return repeat.at("NUMBER").integer(1, std::ssize(grammar.tables)) - 1;
}

void spell_out(const Node& tables, const TreeGrammar& grammar, int depth, kit::Random random,
               Schedule& out) {
  const auto sequences = tables.all("sequence");
  std::uint64_t place = 0;
  for (const Node& repeat : sequences[random.below(sequences.size())].get().children) {
    const int times = repeat.has("*") ? depth : repeat.has("+") ? std::max(depth, 1) : 1;
    const kit::Random own = random.at(place++);
    for (int i = 0; i < times; ++i) {
      if (out.size() > std::size_t{2} * kit::max_depth)
        repeat.fail("at this depth the expression makes more than 2000000 steps");
      repeat.has("NUMBER") ? out.push_back(table_of(repeat, grammar))
                           : spell_out(repeat.at("tables"), grammar, depth, own.at(i), out);
    }
  }
}

/// The position automaton of a table expression (Glushkov, 1961). Position 0 is the start.
class Automaton {
 public:
  using Positions = std::set<std::size_t>;

  explicit Automaton(const TreeGrammar& grammar)
      : grammar_(grammar), last_(follow(*grammar.table_expression, {0})) {}

  Positions step(const Positions& from, std::size_t table) const {
    Positions to;
    for (const std::size_t position : from) {
      std::ranges::copy_if(next_[position], std::inserter(to, to.end()),
                           [&](std::size_t one) { return tables_[one] == table; });
    }
    return to;
  }

  /// The admissible ways to go on for `length` steps.
  double count(const Positions& from, std::size_t length) {
    if (from.empty() || length == 0)
      return std::ranges::any_of(from, [&](std::size_t one) { return last_.contains(one); }) ? 1
                                                                                             : 0;
    const auto [entry, is_new] = counts_.try_emplace({length, from}, 0);
    for (std::size_t table = 0; is_new && table < grammar_.tables.size(); ++table)
      entry->second += count(step(from, table), length - 1);
    return entry->second;
  }

 private:
  /// Adds the node after the given positions, and returns those that it may end at.
  Positions follow(const Node& node, const Positions& before) {
    Positions after;
    if (node.kind == "tables") {
      for (const Node& sequence : node.all("sequence")) after.merge(follow(sequence, before));
    } else if (node.kind == "sequence") {
      after = before;
      for (const Node& repeat : node.children) after = follow(repeat, after);
    } else {
      after = follow_repeat(node, before);
    }
    return after;
  }

  Positions follow_repeat(const Node& repeat, const Positions& before) {
    // A position of its own stands for "before", so that what may come first can be read off it.
    const std::size_t entry = tables_.size();
    tables_.push_back(repeat.has("NUMBER") ? table_of(repeat, grammar_) : SIZE_MAX);
    next_.emplace_back();
    Positions after =
        repeat.has("NUMBER") ? Positions{entry} : follow(repeat.at("tables"), {entry});
    const Positions first = repeat.has("NUMBER") ? after : next_[entry];
    const bool may_be_empty =
        (!repeat.has("NUMBER") && after.erase(entry) > 0) || repeat.has("*") || repeat.has("[");
    for (const std::size_t position : before) next_[position].insert(first.begin(), first.end());
    for (const std::size_t position : repeat.has("*") || repeat.has("+") ? after : Positions())
      next_[position].insert(first.begin(), first.end());
    if (may_be_empty) after.insert(before.begin(), before.end());
    return after;
  }

  const TreeGrammar& grammar_;
  std::vector<std::size_t> tables_{SIZE_MAX};
  std::vector<Positions> next_{{}};
  Positions last_;
  std::map<std::pair<std::size_t, Positions>, double> counts_;
};

}  // namespace

Schedule schedule_for(const TreeGrammar& grammar, int depth, kit::Random random) {
  Schedule schedule;
  if (grammar.table_expression) {
    spell_out(*grammar.table_expression, grammar, depth, random, schedule);
  } else {
    schedule.resize(depth);
    schedule.push_back(grammar.tables.size() - 1);
  }
  return schedule;
}

Schedule random_schedule(const TreeGrammar& grammar, int depth, bool finished, kit::Random random) {
  Schedule schedule;
  for (int step = 0; step < depth; ++step)
    schedule.push_back(random.at(step).below(grammar.tables.size()));
  if (finished && std::ranges::count(grammar.is_output, false) > 0)
    schedule.push_back(grammar.tables.size() - 1);
  return schedule;
}

Schedule enumerate_schedule(const TreeGrammar& grammar, std::uint64_t index) {
  constexpr std::size_t longest = 2000;
  if (grammar.is_paired && !grammar.table_expression && index <= longest)
    return schedule_for(grammar, int(index), kit::Random());
  if (!grammar.is_paired && !grammar.table_expression &&
      (grammar.tables.size() > 1 || index <= longest)) {
    // Counting without a zero digit gives every sequence once.
    Schedule digits;
    for (; index > 0; index = (index - 1) / grammar.tables.size())
      digits.insert(digits.begin(), (index - 1) % grammar.tables.size());
    return digits;
  }
  std::optional<Automaton> automaton;
  if (grammar.table_expression) automaton.emplace(grammar);
  Automaton::Positions at{0};
  auto left = double(index);
  std::size_t length = 0;
  for (; automaton && length <= longest && left >= automaton->count(at, length); ++length)
    left -= automaton->count(at, length);
  if (!automaton || length > longest)
    throw std::runtime_error(fmt::format(
        "--index {}: there are not so many table sequences of up to {} steps", index, longest));
  Schedule schedule;
  while (length-- > 0) {
    std::size_t table = 0;
    for (; left >= automaton->count(automaton->step(at, table), length); ++table)
      left -= automaton->count(automaton->step(at, table), length);
    at = automaton->step(at, schedule.emplace_back(table));
  }
  return schedule;
}

Schedule read_schedule(const TreeGrammar& grammar, const std::string& text) {
  if (!grammar.is_parallel) throw base::UsageError("--tables: this grammar has no tables");
  Schedule schedule;
  for (const double number : base::to_numbers(text).value_or(std::vector{0.0})) {
    if (number < 1 || number > double(grammar.tables.size()) || number != std::floor(number)) {
      throw base::UsageError(
          fmt::format("--tables {}: expected numbers from 1 to {}", text, grammar.tables.size()));
    }
    schedule.push_back(std::size_t(number) - 1);
  }
  return schedule;
}

}  // namespace collage
