#include "generators/kit/rewriting/system.hpp"

#include <algorithm>

#include "base/utf8.hpp"
#include "generators/kit/rewriting/rewriter.hpp"

namespace kit::rewriting {

bool Production::is_random() const {
  return (condition && condition->is_random()) || (weight && weight->is_random()) ||
         std::ranges::any_of(successor, [](const ModuleFormula& module) {
           return std::ranges::any_of(module.formulas, &grammars::Expression::is_random);
         });
}

void Production::apply(std::span<const double> variables, Word& out, std::uint64_t place) const {
  for (const ModuleFormula& module : successor) {
    Module& made = out.emplace_back(module.fixed);
    for (std::size_t i = 0; i < module.formulas.size(); ++i)
      made.values[i] = module.formulas[i](variables, place);
  }
}

std::string System::name_of(Symbol symbol) const {
  return symbol < first_named_symbol ? base::encode_utf8(symbol)
                                     : names.at(symbol - first_named_symbol);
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
                  std::vector<Choice>& choices, std::uint64_t place) {
  choices.clear();
  const auto found = table.find(module.symbol);
  if (found == table.end()) return;
  Rewriter rewriter;
  const ContextMatcher& matcher = context ? context : ContextMatcher(Rewriter::no_context);
  for (const auto& offer : rewriter.offers(found->second, module.parameters(), matcher, place)) {
    const auto variables = rewriter.variables_of(offer);
    choices.push_back({offer.production, offer.weight, {variables.begin(), variables.end()}});
  }
}

bool rewrite(const Table& table, const Module& module, const ContextMatcher& context, Random random,
             Word& out) {
  const auto found = table.find(module.symbol);
  return found != table.end() &&
         Rewriter().rewrite(found->second, Module(module).parameters(),
                            context ? context : ContextMatcher(Rewriter::no_context), random, out);
}

}  // namespace kit::rewriting
