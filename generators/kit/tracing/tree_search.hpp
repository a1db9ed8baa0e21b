#pragma once

#include "generators/kit/deriver.hpp"
#include "generators/kit/tracing/trace.hpp"

namespace kit {

/// Shows a trace what a Deriver would place. A subtree that is free of chance is opened only if the
/// part may lie in it, so a sponge of any depth is searched at once. `Rules` also supplies:
///
///   rule_of(is_part, index)   the place, for Trace::after(), of a part or a call that it made last
template <class Rules>
class TreeSearch {
 public:
  using State = typename Rules::State;

  TreeSearch(Trace& trace, Rules& rules) : trace_(trace), rules_(rules) {}

  void search(const State& start) {
    // Where parts lie on top of each other, there may be no end of them.
    constexpr std::size_t enough_steps = 200'000;
    std::vector<Task> stack{{start, {}, trace_.session.random(), 0}};
    for (std::size_t steps = 0; !stack.empty(); ++steps) {
      if (steps > enough_steps && trace_.is_sure()) return;
      if (steps > 2 * max_idle_steps || stack.size() > max_waiting) Trace::refuse_size();
      const Task task = std::move(stack.back());
      stack.pop_back();
      const auto ball = ball_round(task.state);
      if (ball && !trace_.may_lie_in(ball->moved_by(task.frame.transform))) continue;
      Expansion<State> made;
      rules_.expand(task.state, task.random, made);
      for (std::size_t i = 0; i < made.parts.size(); ++i)
        trace_.look_at(task.frame * made.parts[i], origin_of(task, true, i));
      for (std::size_t i = made.calls.size(); i-- > 0;) {
        stack.push_back({std::move(made.calls[i].state),
                         task.frame * Placed{nothing, made.calls[i].transform}, task.random.at(i),
                         origin_of(task, false, i)});
      }
    }
  }

 private:
  struct Task {
    State state;
    Placed frame;
    Random random;
    Trace::Origin origin;
  };
  struct Open {
    std::string key;
    Expansion<State> made;
    Trace::Ball ball;
    std::size_t next = 0;
  };

  Trace::Origin origin_of(const Task& task, bool is_part, std::size_t index) {
    return trace_.after(task.origin, rules_.rule_of(is_part, index));
  }

  /// The state's ball if that is known. Otherwise the state goes on the path.
  std::optional<Trace::Ball> look_up(const State& state, std::vector<Open>& path) {
    std::string key = rules_.key(state).bytes;
    if (const auto found = balls_.find(key); found != balls_.end()) return found->second;
    Open open{std::move(key)};
    rules_.expand(state, Random(), open.made);
    work_ += 1 + open.made.parts.size() + open.made.calls.size();
    for (const Placed& part : open.made.parts) open.ball.extend(trace_.ball_round(part));
    path.push_back(std::move(open));
    return std::nullopt;
  }

  /// Nothing if chance has a say, or if too few subtrees are alike.
  std::optional<Trace::Ball> ball_round(const State& start) {
    if (work_ > max_shared_placements || !rules_.is_shareable(start)) return std::nullopt;
    std::vector<Open> path;
    std::optional<Trace::Ball> result = look_up(start, path);
    while (!path.empty()) {
      if (work_ > max_shared_placements) return std::nullopt;
      Open& top = path.back();
      if (result) top.ball.extend(result->moved_by(top.made.calls[top.next++].transform));
      if (top.next < top.made.calls.size()) {
        result = look_up(top.made.calls[top.next].state, path);
      } else {
        result = balls_[top.key] = top.ball;
        path.pop_back();
      }
    }
    return result;
  }

  Trace& trace_;
  Rules& rules_;
  std::unordered_map<std::string, Trace::Ball> balls_;
  std::size_t work_ = 0;
};

/// A Deriver that searches in place of placing, if a trace is wanted.
template <class Rules>
class TracingDeriver {
 public:
  TracingDeriver(Trace& trace, Rules& rules)
      : is_tracing_(trace.is_wanted()), deriver_(trace.session, rules), search_(trace, rules) {}

  void place(const typename Rules::State& start) {
    is_tracing_ ? search_.search(start) : deriver_.place(start);
  }

 private:
  bool is_tracing_;
  Deriver<Rules> deriver_;
  TreeSearch<Rules> search_;
};

}  // namespace kit
