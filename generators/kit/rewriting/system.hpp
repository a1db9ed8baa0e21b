#pragma once

#include <map>
#include <optional>

#include "generators/kit/random.hpp"
#include "grammars/expression.hpp"

/// Parallel string rewriting: the core of the chain code and L-system generators.
namespace kit::rewriting {

using Symbol = char32_t;

/// Symbols with names of several letters are numbered from here, beyond all of Unicode.
inline constexpr Symbol first_named_symbol = 0x110000;

/// A symbol with its actual parameters.
struct Module {
  static constexpr std::size_t max_parameters = 6;

  Symbol symbol = 0;
  std::uint32_t count = 0;
  std::array<double, max_parameters> values{};

  std::span<const double> parameters() const { return {values.data(), count}; }
  /// The first parameter, if there is one.
  double value_or(double fallback) const { return count > 0 ? values[0] : fallback; }
};

using Word = std::vector<Module>;

/// A module on the right of a production.
struct ModuleFormula {
  /// With the parameters that are known beforehand.
  Module fixed;
  /// Empty, or one for each parameter.
  std::vector<grammars::Expression> formulas;
};

/// A symbol and its number of parameters, on the left of a production.
struct Pattern {
  Symbol symbol = 0;
  std::uint32_t count = 0;
  bool matches(const Module& module) const {
    return symbol == module.symbol && count == module.count;
  }
};

/// Its variables are the parameters of the predecessor, the left context and the right context.
struct Production {
  Pattern predecessor;
  std::vector<Pattern> left;
  std::vector<Pattern> right;
  std::optional<grammars::Expression> condition;
  /// Without a weight, a production with a condition or a context goes before those below it.
  std::optional<grammars::Expression> weight;
  std::vector<ModuleFormula> successor;
  /// Where it is written, if it is.
  std::optional<grammars::Location> place{};

  std::size_t context_length() const { return left.size() + right.size(); }
  /// Whether any of its formulas draws a random number.
  bool is_random() const;
  /// Appends the successor for these values of the variables. `place` keys the random numbers.
  void apply(std::span<const double> variables, Word& out, std::uint64_t place = 0) const;
};

using Table = std::map<Symbol, std::vector<Production>>;

/// One way to replace a module.
struct Choice {
  const Production* production;
  double weight;
  std::vector<double> variables;
};

/// A 0L, E0L or ET0L system, or one with parameters, chance or context.
struct System {
  /// A table that runs once, or `depth` times.
  struct Run {
    std::size_t table = 0;
    bool repeated = true;
  };

  Word axiom;
  std::vector<Table> tables;
  std::vector<Run> runs{{}};
  /// Symbols that a context does not see.
  std::u32string ignored;
  /// The strings that stand as parameters. Such a parameter is an index into this.
  std::vector<std::string> strings;
  /// Whether `%` cuts off the rest of its branch.
  bool cuts = false;
  /// The names of the symbols from `first_named_symbol` on.
  std::vector<std::string> names;

  std::string name_of(Symbol symbol) const;
  /// The table of each step.
  std::vector<const Table*> schedule(int depth) const;
  /// Whether a module's fate depends on its neighbours, so that whole words must be built.
  bool needs_whole_words() const;
  bool any_production(const std::function<bool(const Production&)>& test) const;
};

/// Finds the context of a production, and appends its parameters to the variables.
using ContextMatcher = std::function<bool(const Production&, std::vector<double>& variables)>;

/// Fills `choices` with the ways in which the table may replace the module. None means it stays.
void find_choices(const Table& table, const Module& module, const ContextMatcher& context,
                  std::vector<Choice>& choices, std::uint64_t place = 0);

/// Appends what a production makes of the module and returns true, or returns false if it stays.
bool rewrite(const Table& table, const Module& module, const ContextMatcher& context, Random random,
             Word& out);

}  // namespace kit::rewriting
