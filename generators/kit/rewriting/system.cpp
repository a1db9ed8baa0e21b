#include "generators/kit/rewriting/system.hpp"

#include <algorithm>

namespace kit::rewriting {

void Production::apply(std::span<const double> variables, Word& out) const {
  for (const ModuleFormula& module : successor) {
    Module& made = out.emplace_back(module.fixed);
    for (std::size_t i = 0; i < module.formulas.size(); ++i)
      made.values[i] = module.formulas[i](variables);
  }
}

std::vector<const Table*> System::schedule(int depth) const {
  constexpr std::size_t max_steps = 2'000'000;
  std::vector<const Table*> steps;
  for (const Run& run : runs) {
    steps.insert(steps.end(), run.repeated ? depth : 1, &tables[run.table]);
    if (steps.size() > max_steps)
      throw std::runtime_error("at this depth the tables make more than 2000000 steps");
  }
  return steps;
}

bool System::any_production(const std::function<bool(const Production&)>& test) const {
  return std::ranges::any_of(tables, [&](const Table& table) {
    return std::ranges::any_of(
        table, [&](const auto& entry) { return std::ranges::any_of(entry.second, test); });
  });
}

bool System::needs_whole_words() const {
  return cuts || any_production([](const Production& p) { return p.context_length() > 0; });
}

void find_choices(const Table& table, const Module& module, const ContextMatcher& context,
                  std::vector<Choice>& choices) {
  choices.clear();
  const auto found = table.find(module.symbol);
  if (found == table.end()) return;
  for (const Production& production : found->second) {
    if (!production.predecessor.matches(module)) continue;
    // Productions with a context come first, and any that applies shuts out those without.
    const bool contextual = production.context_length() > 0;
    if (!contextual && !choices.empty() && choices[0].production->context_length() > 0) break;
    std::vector variables(module.parameters().begin(), module.parameters().end());
    if (contextual && !(context && context(production, variables))) continue;
    if (production.condition && (*production.condition)(variables) == 0) continue;
    const bool decisive = !production.weight && (contextual || production.condition);
    const double weight = production.weight ? (*production.weight)(variables) : 1;
    if (weight < 0) production.weight->location().fail("this weight is negative");
    if (decisive) choices.clear();
    if (weight > 0) choices.push_back({&production, weight, std::move(variables)});
    if (decisive) break;
  }
}

bool rewrite(const Table& table, const Module& module, const ContextMatcher& context, Random random,
             Word& out) {
  thread_local std::vector<Choice> choices;
  find_choices(table, module, context, choices);
  if (choices.empty()) return false;
  const Choice& choice = choices[random.choose(choices, [](const Choice& c) { return c.weight; })];
  choice.production->apply(choice.variables, out);
  return true;
}

}  // namespace kit::rewriting
