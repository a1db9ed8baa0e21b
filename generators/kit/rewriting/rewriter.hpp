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
    offers_.clear();
    variables_.clear();
    for (const Production& production : productions) {
      if (production.predecessor.count != parameters.size()) continue;
      // Productions with a context come first, and any that applies shuts out those without.
      const bool contextual = !production.left.empty() || !production.right.empty();
      if (!contextual && !offers_.empty() && offers_[0].production->context_length() > 0) break;
      const std::size_t first = variables_.size();
      for (const double value : parameters) variables_.push_back(value);
      if (contextual && !context(production, variables_)) continue;
      const auto variables = std::span(variables_).subspan(first);
      if (production.condition && (*production.condition)(variables, place) == 0) continue;
      const bool decisive = !production.weight && (contextual || production.condition);
      const double weight = production.weight ? (*production.weight)(variables, place) : 1;
      if (weight < 0) production.weight->location().fail("this weight is negative");
      if (decisive) offers_.clear();
      if (weight > 0) offers_.push_back({&production, weight, first, variables.size()});
      if (decisive) break;
    }
    return offers_;
  }

  std::span<const double> variables_of(const Offer& offer) const {
    return std::span(variables_).subspan(offer.first_variable, offer.variables);
  }

  /// Appends what a production makes of a module and returns true, or returns false if it stays.
  template <class Context>
  bool rewrite(std::span<const Production> productions, std::span<const double> parameters,
               const Context& context, Random random, Word& out) {
    const std::uint64_t place = random.at(UINT32_MAX).next();
    if (offers(productions, parameters, context, place).empty()) return false;
    const Offer& offer = offers_[random.choose(offers_, [](const Offer& o) { return o.weight; })];
    offer.production->apply(variables_of(offer), out, place);
    return true;
  }

 private:
  std::vector<Offer> offers_;
  std::vector<double> variables_;
};

}  // namespace kit::rewriting
