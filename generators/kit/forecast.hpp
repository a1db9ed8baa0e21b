#pragma once

#include <fmt/core.h>

#include "generators/kit/session.hpp"

/// Refusing a random derivation that is far too large, before it is made.
namespace kit {

/// The nonterminal sites of one generator.
inline constexpr double max_sites = 5e6;

/// The separate parts and the sites that something makes, at least.
struct Yield {
  double parts = 0;
  double sites = 0;
};

/// Derives generation by generation, but goes on with only a sample of each, whose members then
/// stand for the rest (Rubinstein's stochastic enumeration). On average it never says too much.
/// It ends early once either count is `enough`.
///
/// `expand(state, random, calls)` appends the nonterminals that one step makes, and returns the
/// step's own Yield. As in Deriver, the i-th of them gets `random.at(i)`.
template <class State, class Expand>
Yield sampled_yield(const State& start, Random root, Random sampler, Yield enough, Expand& expand) {
  constexpr std::size_t width = 256;
  constexpr std::size_t most_steps = 200'000;
  std::vector<std::pair<State, Random>> generation{{start, root}};
  std::vector<std::pair<State, Random>> next;
  std::vector<State> calls;
  Yield sum;
  double weight = 1;
  for (std::size_t steps = 0; !generation.empty() && weight < 1e200;) {
    next.clear();
    for (const auto& [state, random] : generation) {
      calls.clear();
      const Yield own = expand(state, random, calls);
      sum = {sum.parts + weight * own.parts, sum.sites + weight * own.sites};
      steps += 1 + calls.size();
      if (sum.parts > enough.parts || sum.sites > enough.sites || steps > most_steps) return sum;
      for (std::size_t i = 0; i < calls.size(); ++i) next.emplace_back(calls[i], random.at(i));
    }
    // One from each run of `stride`, so that no pattern of the rules is sampled again and again.
    const std::size_t stride = (next.size() + width - 1) / width;
    generation.clear();
    for (std::size_t first = 0; first < next.size(); first += stride) {
      const std::size_t chosen = first + sampler.below(stride);
      if (chosen < next.size()) generation.push_back(next[chosen]);
    }
    weight *= double(stride);
  }
  return sum;
}

/// Throws std::runtime_error if twenty estimates all come to twice a limit. By Markov's inequality,
/// that happens to less than one in a million of the derivations that fit.
template <class State, class Expand>
void refuse_if_far_too_large(const Session& session, const State& start, Expand expand) {
  const double factor = 2.0 * session.options.shards;
  const Yield enough{factor * double(session.options.max_parts), factor * max_sites};
  Yield found;
  for (std::uint64_t trial = 0; trial < 20; ++trial) {
    found = sampled_yield(start, session.random(), Random(trial), enough, expand);
    if (found.parts <= enough.parts && found.sites <= enough.sites) return;
  }
  throw std::runtime_error(
      found.sites > enough.sites
          ? fmt::format("the scene would have over {:.0f} nonterminal sites, and the limit is "
                        "{:.0f}; use a smaller depth",
                        enough.sites, max_sites)
          : fmt::format("the scene would need over {:.0f} separate parts, and the limit is {:.0f}; "
                        "use a smaller depth, or lift the limit with --max-parts",
                        enough.parts, double(session.options.max_parts)));
}

}  // namespace kit
