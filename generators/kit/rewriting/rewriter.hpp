#pragma once

#include "generators/kit/rewriting/system.hpp"

namespace kit::rewriting {

/// A table's productions by their symbol, without a search for the usual symbols.
class TableIndex {
 public:
  explicit TableIndex(const Table& table) : table_(&table) {
    for (const auto& [symbol, productions] : table) {
      if (symbol < ascii_.size()) ascii_[symbol] = productions;
    }
  }

  std::span<const Production> operator[](Symbol symbol) const {
    if (symbol < ascii_.size()) return ascii_[symbol];
    const auto found = table_->find(symbol);
    return found == table_->end() ? std::span<const Production>() : found->second;
  }

 private:
  const Table* table_;
  std::array<std::span<const Production>, 128> ascii_{};
};

/// Chooses productions and applies them, in memory that it uses again. A `Context` is called as a
/// ContextMatcher is.
class Rewriter {
 public:
  /// One way to replace a module.
  struct Offer {
    const Production* production;
    double weight;
    std::size_t first_variable;
    std::size_t variables;
  };

  static constexpr auto no_context = [](const Production&, std::vector<double>&) { return false; };

  /// None means that the module stays. They are valid until the next call.
  template <class Context>
  std::span<const Offer> offers(std::span<const Production> productions,
                                std::span<const double> parameters, const Context& context,
                                std::uint64_t place) {
    if (offers_.size() < productions.size()) offers_.resize(productions.size());
    std::size_t count = 0;
    parameters_ = parameters;
    variables_.clear();
    for (const Production& production : productions) {
      if (production.predecessor.count != parameters.size()) continue;
      // Productions with a context come first, and any that applies shuts out those without.
      const bool contextual = !production.left.empty() || !production.right.empty();
      if (!contextual && count > 0 && offers_[0].first_variable != own) break;
      const std::size_t first = contextual ? variables_.size() : own;
      if (contextual) {
        for (const double value : parameters) variables_.push_back(value);
        if (!context(production, variables_)) continue;
      }
      const std::span<const double> variables =
          contextual ? std::span(variables_).subspan(first) : parameters;
      if (production.condition && (*production.condition)(variables, place) == 0) continue;
      const bool decisive = !production.weight && (contextual || production.condition);
      const double weight = production.weight ? (*production.weight)(variables, place) : 1;
      if (weight < 0) production.weight->location().fail("this weight is negative");
      if (decisive) count = 0;
      if (weight > 0) offers_[count++] = {&production, weight, first, variables.size()};
      if (decisive) break;
    }
    return {offers_.data(), count};
  }

  std::span<const double> variables_of(const Offer& offer) const {
    if (offer.first_variable == own) return parameters_;
    return std::span(variables_).subspan(offer.first_variable, offer.variables);
  }

  /// Appends what a production makes of a module and returns true, or returns false if it stays.
  /// The parameters must not lie in `out`, which is a Word or a PackedWord.
  template <class Context, class Out>
  bool rewrite(std::span<const Production> productions, std::span<const double> parameters,
               const Context& context, Random random, Out& out) {
    const std::uint64_t place = random.at(UINT32_MAX).next();
    const auto all = offers(productions, parameters, context, place);
    if (all.empty()) return false;
    const Offer& offer = all[random.choose(all, [](const Offer& o) { return o.weight; })];
    const auto variables = variables_of(offer);
    if constexpr (std::is_same_v<Out, Word>) {
      offer.production->apply(variables, out, place);
    } else {
      for (const auto& [fixed, formulas] : offer.production->successor) {
        if (formulas.empty()) {
          out.push_back({fixed.symbol, fixed.count, fixed.values.data()});
          continue;
        }
        double* value = out.add(fixed.symbol, fixed.count);
        for (const grammars::Expression& formula : formulas) *value++ = formula(variables, place);
      }
    }
    return true;
  }

 private:
  /// As `first_variable`: the module's own parameters.
  static constexpr std::size_t own = SIZE_MAX;

  std::vector<Offer> offers_;
  std::span<const double> parameters_;
  std::vector<double> variables_;
};

}  // namespace kit::rewriting
