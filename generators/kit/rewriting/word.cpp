#include "generators/kit/rewriting/word.hpp"

#include "generators/kit/key.hpp"
#include "scene/graph/stats.hpp"

namespace kit::rewriting {
namespace {

constexpr Count countless = 1e30L;

/// How often each distinct module occurs in a word.
using Census = std::map<std::string, std::pair<Module, Count>>;

void count_in(Census& census, const Module& module, Count count) {
  auto& entry = census[Key().add(module.symbol).add_all(module.parameters()).bytes];
  entry = {module, std::min(1e300L, entry.second + count)};
}

/// Keeps a census small by letting a random half of its entries stand for all.
void thin_out(Census& census, Random& random) {
  while (census.size() > 4000) {
    for (auto entry = census.begin(); entry != census.end();) {
      const bool sampled = entry->second.first.count > 0;
      if (sampled) entry->second.second *= 2;
      entry = sampled && random.below(2) == 0 ? census.erase(entry) : std::next(entry);
    }
    if (std::ranges::none_of(census, [](const auto& e) { return e.second.first.count > 0; }))
      return;
  }
}

Census census_of(const Word& word) {
  Census census;
  for (const Module& module : word) count_in(census, module, 1);
  return census;
}

Count count_of(const Census& census, const std::function<bool(Symbol)>& counts) {
  Count sum = 0;
  for (const auto& [key, entry] : census) sum += counts(entry.first.symbol) ? entry.second : 0;
  return sum;
}

Census next_census(const System& system, const Table& table, const Census& census, Random& random) {
  Census next;
  // A module that can never change again counts the same whatever its parameters.
  const auto add = [&](const Module& module, Count count) {
    const bool changes = std::ranges::any_of(
        system.tables, [&](const Table& one) { return one.contains(module.symbol); });
    count_in(next, changes ? module : Module{module.symbol}, count);
  };
  std::vector<Choice> choices;
  Word successor;
  for (const auto& [key, entry] : census) {
    const auto rules = table.find(entry.first.symbol);
    const bool chance =
        rules != table.end() && std::ranges::any_of(rules->second, &Production::is_random);
    const int samples = chance ? int(std::max<std::size_t>(1, 256 / census.size())) : 1;
    const Count count = entry.second / samples;
    for (int sample = 0; sample < samples; ++sample) {
      const std::uint64_t place = chance ? random.next() : 0;
      find_choices(table, entry.first, nullptr, choices, place);
      if (choices.empty()) add(entry.first, count);
      double total = 0;
      for (const Choice& choice : choices) total += choice.weight;
      for (const Choice& choice : choices) {
        successor.clear();
        choice.production->apply(choice.variables, successor, place);
        for (const Module& made : successor) add(made, count * choice.weight / total);
      }
    }
  }
  return next;
}

/// The system less its successors' formulas, if no choice of a rule looks at a parameter. Then
/// all modules of a kind have the same offspring, and are counted together.
std::optional<System> without_formulas(System system) {
  if (system.any_production([](const Production& p) {
        return p.condition || (p.weight && !p.weight->is_constant());
      }))
    return std::nullopt;
  for (Table& table : system.tables) {
    for (auto& entry : table) {
      for (Production& production : entry.second) {
        for (ModuleFormula& module : production.successor) module.formulas.clear();
      }
    }
  }
  return system;
}

/// It stops early once the word is beyond any limit.
Census final_census(const System& given, int depth) {
  const std::optional<System> simpler = without_formulas(given);
  const System& system = simpler ? *simpler : given;
  Census census = census_of(system.axiom);
  Random random;
  for (const Table* table : system.schedule(depth)) {
    if (count_of(census, [](Symbol) { return true; }) >= countless) break;
    census = next_census(system, *table, census, random);
    thin_out(census, random);
  }
  return census;
}

}  // namespace

void refuse_depth(int depth, const std::string& size, const std::string& limit, int fits) {
  throw std::runtime_error(fmt::format("depth {} would give {}, and the limit is {}; depth {} fits",
                                       depth, size, limit, fits));
}

Count predict(const System& system, int depth, const std::function<bool(Symbol)>& counts) {
  const Census census = final_census(system, depth);
  const Count length = count_of(census, [](Symbol) { return true; });
  return length >= countless ? length : count_of(census, counts);
}

bool outgrows_sharing(const System& system, int depth) {
  constexpr std::size_t many = 20'000;
  if (!system.any_production([](const Production& p) { return p.predecessor.count > 0; }))
    return false;
  Census census = census_of(system.axiom);
  Random random;
  std::size_t work = 0;
  for (const Table* table : system.schedule(depth)) {
    const Census before = std::exchange(census, next_census(system, *table, census, random));
    work += census.size();
    if (work > 10 * many) return false;
    if (census.size() < many) continue;
    const auto changes = [&](Symbol symbol) { return table->contains(symbol); };
    const Count growth = count_of(census, changes) / std::max(1.0L, count_of(before, changes));
    return growth > 1.1L && Count(census.size()) / Count(before.size()) > 0.98L * growth;
  }
  return false;
}

Count check_size(const System& system, int depth, const std::function<bool(Symbol)>& draws,
                 const Session& session) {
  // Symbols that draw nothing cost time as well.
  constexpr int symbols_a_part = 20;
  const Count limit = session.options.max_parts;
  Count parts = 0;
  const auto size = [&](int steps) {
    const Census census = final_census(system, steps);
    parts = count_of(census, draws);
    return std::max(parts, count_of(census, [](Symbol) { return true; }) / symbols_a_part);
  };
  const Count wanted = size(depth);
  if (wanted <= limit) return parts;
  int fits = 0;
  for (int fails = depth; fails - fits > 1;) {
    const int middle = std::min((fits + fails) / 2, 2 * fits + 8);
    (size(middle) <= limit ? fits : fails) = middle;
  }
  refuse_depth(depth,
               fmt::format("{} {} separate parts", wanted >= 1e28L ? "more than" : "about",
                           scene::rough_count_text(std::floor(wanted))),
               scene::rough_count_text(limit) + " (see --max-parts)", fits);
}

std::string to_text(const Module& module) {
  static const System unnamed;
  return spell(module, unnamed);
}

std::string spell(const Module& module, const System& system) {
  std::string text = system.name_of(module.symbol);
  for (std::size_t i = 0; i < module.count; ++i) {
    text += fmt::format("{}{:.12g}", i == 0 ? '(' : ',', module.values[i]);
  }
  return module.count > 0 ? text + ')' : text;
}

}  // namespace kit::rewriting
