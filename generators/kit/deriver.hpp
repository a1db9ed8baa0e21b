#pragma once

#include "generators/kit/key.hpp"
#include "generators/kit/session.hpp"

namespace kit {

/// Beyond this many placements in the shape graph, sharing has failed to pay and stops.
inline constexpr std::size_t max_shared_placements = 1'500'000;

/// What one step makes of a nonterminal: parts, and more nonterminals.
template <class State>
struct Expansion {
  struct Call {
    State state;
    Affine transform = Affine::Identity();
    Paint paint;
  };
  std::vector<Placed> parts;
  std::vector<Call> calls;
};

/// Derives any grammar whose nonterminals are replaced independently of each other. What is
/// deterministic becomes a shape graph, also inside a random derivation; the rest is placed as it
/// is found, depth first. Nothing recurses. `Rules` supplies:
///
///   State                           a nonterminal, with all that its result depends on
///   bool is_shareable(state)        whether its result is free of chance
///   Key key(state)                  equal for shareable states with equal results
///   void expand(state, random, expansion)
template <class Rules>
class Deriver {
 public:
  using State = typename Rules::State;

  Deriver(Session& session, Rules& rules) : session_(session), rules_(rules) {}

  /// Passes everything that the state derives to `emit`.
  template <class Emit>
  void derive(const State& start, Random seed, Emit emit) {
    struct Task {
      State state;
      Placed frame;
      Random random;
    };
    std::vector<Task> stack{{start, {}, seed}};
    Expansion<State> expansion;
    while (!stack.empty()) {
      session_.checkpoint();
      const Task task = std::move(stack.back());
      stack.pop_back();
      if (const auto shape = shared(task.state)) {
        emit(Placed{*shape, task.frame.transform, task.frame.paint});
        continue;
      }
      expansion.parts.clear();
      expansion.calls.clear();
      rules_.expand(task.state, task.random, expansion);
      for (const Placed& part : expansion.parts) emit(task.frame * part);
      for (std::size_t i = expansion.calls.size(); i-- > 0;) {
        auto& call = expansion.calls[i];
        stack.push_back({std::move(call.state),
                         task.frame * Placed{nothing, call.transform, call.paint},
                         task.random.at(i)});
      }
    }
  }

  /// Puts everything that the state derives into the scene.
  void place(const State& start) {
    derive(start, session_.random(), [&](const Placed& placed) { session_.place(placed); });
  }

 private:
  /// Every state below a shareable one is shareable.
  std::optional<ShapeId> shared(const State& start) {
    if (placements_ > max_shared_placements || !rules_.is_shareable(start)) return std::nullopt;
    struct Open {
      std::string key;
      Expansion<State> expansion;
      std::size_t next = 0;
    };
    std::vector<Open> path;
    const auto known = [&](const State& state) -> std::optional<ShapeId> {
      std::string key = rules_.key(state).bytes;
      if (const auto found = shapes_.find(key); found != shapes_.end()) return found->second;
      Open open{std::move(key)};
      rules_.expand(state, Random(), open.expansion);
      placements_ += 1 + open.expansion.parts.size() + open.expansion.calls.size();
      path.push_back(std::move(open));
      return std::nullopt;
    };
    std::optional<ShapeId> result = known(start);
    while (!path.empty()) {
      session_.checkpoint();
      if (placements_ > max_shared_placements) return std::nullopt;
      Open& top = path.back();
      auto& [parts, calls] = top.expansion;
      if (result) {
        parts.push_back({*result, calls[top.next].transform, calls[top.next].paint});
        ++top.next;
      }
      if (top.next < calls.size()) {
        result = known(calls[top.next].state);
      } else {
        result = shapes_[top.key] = session_.shapes.group(std::move(parts));
        path.pop_back();
      }
    }
    return result;
  }

  Session& session_;
  Rules& rules_;
  std::unordered_map<std::string, ShapeId> shapes_;
  std::size_t placements_ = 0;
};

}  // namespace kit
