#pragma once

#include "generators/kit/key.hpp"
#include "generators/kit/session.hpp"

namespace kit {

/// Beyond this many placements in the shape graph, sharing has failed to pay and stops.
inline constexpr std::size_t max_shared_placements = 1'500'000;

/// A derivation that takes this many steps in a row without a part is refused.
inline constexpr std::size_t max_idle_steps = 10'000'000;

/// The nonterminals that may wait while the first is derived.
inline constexpr std::size_t max_waiting = 2'000'000;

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

  /// Puts everything that the state derives into the scene, or our shard of it.
  void place(const State& start) {
    std::vector<Task> stack = our_tasks({start, {}, session_.random()});
    for (std::size_t idle = 0; !stack.empty(); ++idle) {
      session_.checkpoint();
      if (idle > max_idle_steps)
        throw std::runtime_error(
            "10 million steps in a row have made no part; use a smaller depth");
      const Task task = std::move(stack.back());
      stack.pop_back();
      if (const auto shape = shared(task.state)) {
        session_.place({*shape, task.frame.transform, task.frame.paint});
        if (*shape != nothing) idle = 0;
        continue;
      }
      expand(task);
      if (!expansion_.parts.empty()) idle = 0;
      if (stack.size() + expansion_.calls.size() > max_waiting)
        throw std::runtime_error("2 million nonterminals wait for their turn; use a smaller depth");
      for (const Placed& part : expansion_.parts) session_.place(task.frame * part);
      for (std::size_t i = expansion_.calls.size(); i-- > 0;) stack.push_back(subtask(task, i));
    }
  }

 private:
  struct Task {
    State state;
    Placed frame;
    Random random;
  };

  void expand(const Task& task) {
    expansion_.parts.clear();
    expansion_.calls.clear();
    rules_.expand(task.state, task.random, expansion_);
  }

  Task subtask(const Task& task, std::size_t index) {
    auto& call = expansion_.calls[index];
    return {std::move(call.state), task.frame * Placed{nothing, call.transform, call.paint},
            task.random.at(index)};
  }

  /// Every shard opens the top of the derivation alike, until there is enough to deal out.
  std::vector<Task> our_tasks(Task root) {
    std::deque<Task> open{std::move(root)};
    const std::size_t enough = session_.options.shards == 1 ? 1 : 200 * session_.options.shards;
    std::uint64_t dealt = 0;
    for (; !open.empty() && open.size() < enough; open.pop_front()) {
      session_.checkpoint();
      expand(open.front());
      for (const Placed& part : expansion_.parts) {
        if (session_.owns(dealt++)) session_.place(open.front().frame * part);
      }
      for (std::size_t i = 0; i < expansion_.calls.size(); ++i)
        open.push_back(subtask(open.front(), i));
    }
    std::vector<Task> ours;
    for (; !open.empty(); open.pop_back()) {
      if (session_.owns(dealt++)) ours.push_back(std::move(open.back()));
    }
    return ours;
  }

  /// Whatever lies below a shareable state is shared as well.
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
  Expansion<State> expansion_;
  std::unordered_map<std::string, ShapeId> shapes_;
  std::size_t placements_ = 0;
};

}  // namespace kit
