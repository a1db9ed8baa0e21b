#pragma once

#include "generators/kit/key.hpp"
#include "generators/kit/known.hpp"
#include "generators/kit/pieces.hpp"

namespace kit {

/// Beyond this many placements in the shape graph, sharing has failed to pay and stops.
inline constexpr std::size_t max_shared_placements = 1'500'000;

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

  void add_part(const Placed& part) { parts.push_back(part); }
  void add_call(State&& state, const Affine& transform, const Paint& paint = {}) {
    calls.push_back({std::move(state), transform, paint});
  }
};

/// Derives any grammar whose nonterminals are replaced independently of each other. What is
/// deterministic becomes a shape graph, also inside a random derivation; the rest is placed as it
/// is found, depth first. Nothing recurses. `Rules` supplies:
///
///   State                           a nonterminal, with all that its result depends on
///   bool is_shareable(state)        whether its result is free of chance
///   Key key(state)                  equal for shareable states with equal results
///   void expand(state, random, expansion)
///   bool is_stateless()             optional: true lets threads call the others at once, so they
///                                   must change nothing and not read the session
///   expands_into_any                optional: this constant says that `expand` is a template which
///                                   only calls `add_part` and `add_call`; that saves a copy of
///                                   each
template <class Rules>
class Deriver {
 public:
  using State = typename Rules::State;

  Deriver(Session& session, Rules& rules) : session_(session), rules_(rules) {}

  /// Puts everything that the state derives into the scene, or our shard of it.
  void place(const State& start) {
    is_random_ = !rules_.is_shareable(start);
    run_pieces(std::make_unique<Walk>(*this, our_tasks({start, {}, session_.random()}), 0),
               session_, [this](const Placed& part) { session_.place(part); });
  }

 private:
  struct Task {
    State state;
    Placed frame;
    Random random;

    Task(const State& own, const Placed& place, Random chance)
        : state(own), frame(place), random(chance) {}
    Task(State&& own, const Task& parent, const Affine& transform, const Paint& paint,
         std::size_t index)
        : state(std::move(own)),
          frame{nothing, compose(parent.frame.transform, transform),
                parent.frame.paint.over(paint)},
          random(parent.random.at(index)) {}
  };

  /// Takes a task's step, with all in its place in the scene.
  class Step {
   public:
    Step(const Task& task, const Piece::Emit& emit, std::vector<Task>& calls)
        : task_(task), emit_(emit), calls_(calls) {
      calls_.clear();
    }

    void take(Rules& rules, Expansion<State>& scratch) {
      if constexpr (requires { Rules::expands_into_any; }) {
        rules.expand(task_.state, task_.random, *this);
      } else {
        scratch.parts.clear();
        scratch.calls.clear();
        rules.expand(task_.state, task_.random, scratch);
        for (const Placed& part : scratch.parts) add_part(part);
        for (auto& call : scratch.calls)
          add_call(std::move(call.state), call.transform, call.paint);
      }
    }
    void add_part(const Placed& part) {
      ++parts;
      emit_(task_.frame * part);
    }
    void add_call(State&& state, const Affine& transform, const Paint& paint = {}) {
      if (calls_.size() > max_waiting) too_many_wait();
      calls_.emplace_back(std::move(state), task_, transform, paint, calls_.size());
    }

    std::size_t parts = 0;

   private:
    const Task& task_;
    const Piece::Emit& emit_;
    std::vector<Task>& calls_;
  };

  /// Some tasks in a row, and all below them.
  class Walk : public Piece {
   public:
    /// The last task is the first to be done. So many others wait `behind` them.
    Walk(Deriver& deriver, std::vector<Task> stack, std::size_t behind)
        : d_(deriver), stack_(std::move(stack)), behind_(behind) {}

    Stint advance(const Emit& emit, bool leading) override {
      std::size_t parts = 0;
      std::size_t steps = 0;
      const auto ended = [&](Stint::End end) { return Stint{end, parts > 0 ? 0 : steps}; };
      for (; !stack_.empty(); ++steps) {
        if (parts >= parts_a_stint || steps == 4 * parts_a_stint) return ended(Stint::End::paused);
        const Task& task = stack_.back();
        calls_.clear();
        std::optional<ShapeId> shape;
        if (d_.looks_up(task.state) && !d_.find_shared(task.state, leading, shape))
          return ended(Stint::End::must_lead);
        if (shape) {
          emit({*shape, task.frame.transform, task.frame.paint});
          parts += *shape != nothing ? 1 : 0;
        } else {
          Step step(task, emit, calls_);
          step.take(d_.rules_, scratch_);
          parts += step.parts;
        }
        stack_.pop_back();
        if (behind_ + stack_.size() + calls_.size() > max_waiting) too_many_wait();
        for (std::size_t i = calls_.size(); i-- > 0;) stack_.push_back(std::move(calls_[i]));
      }
      return ended(Stint::End::finished);
    }

    List cut() override {
      constexpr std::size_t most_pieces = 16;
      List later;
      if (!d_.may_cut()) return later;
      // The first tasks are the smallest, and the last the largest, so these go singly.
      std::size_t taken = 0;
      const std::size_t tasks = stack_.size();
      const std::size_t size = tasks > 8 * most_pieces ? tasks / most_pieces : 1;
      for (; later.size() < most_pieces && taken + size <= (tasks + 1) / 2 && tasks > 1;
           taken += size) {
        const auto first = std::make_move_iterator(stack_.begin() + std::ptrdiff_t(taken));
        later.push_back(std::make_unique<Walk>(
            d_, std::vector<Task>(first, first + std::ptrdiff_t(size)), behind_ + taken));
      }
      stack_ = {std::make_move_iterator(stack_.begin() + std::ptrdiff_t(taken)),
                std::make_move_iterator(stack_.end())};
      behind_ += taken;
      std::ranges::reverse(later);
      return later;
    }

   private:
    Deriver& d_;
    std::vector<Task> stack_;
    std::size_t behind_;
    std::vector<Task> calls_;
    Expansion<State> scratch_;
  };

  [[noreturn]] static void too_many_wait() {
    throw std::runtime_error("2 million nonterminals wait for their turn; use a smaller depth");
  }

  /// A derivation without chance is one shape, until sharing fails.
  bool may_cut() const {
    if constexpr (requires { rules_.is_stateless(); })
      return rules_.is_stateless() && (is_random_ || shapes_.is_closed());
    return false;
  }

  /// Every shard opens the top of the derivation alike, until there is enough to deal out.
  std::vector<Task> our_tasks(Task root) {
    std::deque<Task> open{std::move(root)};
    const std::size_t enough = session_.options.shards == 1 ? 1 : 200 * session_.options.shards;
    std::uint64_t dealt = 0;
    const Piece::Emit deal = [&](const Placed& part) {
      if (session_.owns(dealt++)) session_.place(part);
    };
    std::vector<Task> calls;
    Expansion<State> scratch;
    for (; !open.empty() && open.size() < enough; open.pop_front()) {
      session_.checkpoint();
      Step(open.front(), deal, calls).take(rules_, scratch);
      for (Task& call : calls) open.push_back(std::move(call));
    }
    std::vector<Task> ours;
    for (; !open.empty(); open.pop_back()) {
      if (session_.owns(dealt++)) ours.push_back(std::move(open.back()));
    }
    return ours;
  }

  /// A random derivation goes on using its shapes when no more are made. Otherwise its scene would
  /// depend on how far the other threads had come by then.
  bool looks_up(const State& state) {
    return (is_random_ || !shapes_.is_closed()) && rules_.is_shareable(state);
  }

  /// Gives no shape if the state must be spelled out. Returns false if only the lead can tell.
  bool find_shared(const State& state, bool leading, std::optional<ShapeId>& shape) {
    std::string key = rules_.key(state).bytes;
    const auto [found, is_closed] = shapes_.find(key, leading);
    if (found != nullptr) shape = *found;
    if (found != nullptr || is_closed) return true;
    if (leading) shape = share(state, std::move(key));
    return leading;
  }

  /// Whatever lies below a shareable state is shared as well.
  std::optional<ShapeId> share(const State& start, std::string start_key) {
    struct Open {
      std::string key;
      Expansion<State> expansion;
      std::size_t next = 0;
    };
    std::vector<Open> path;
    const auto known = [&](const State& state, std::string key) -> std::optional<ShapeId> {
      if (const ShapeId* found = shapes_.find(key, true).value) return *found;
      Open open{std::move(key)};
      rules_.expand(state, Random(), open.expansion);
      placements_ += 1 + open.expansion.parts.size() + open.expansion.calls.size();
      path.push_back(std::move(open));
      return std::nullopt;
    };
    std::optional<ShapeId> result = known(start, std::move(start_key));
    while (!path.empty()) {
      session_.checkpoint();
      if (placements_ > max_shared_placements) {
        shapes_.close();
        return std::nullopt;
      }
      Open& top = path.back();
      auto& [parts, calls] = top.expansion;
      if (result) {
        parts.push_back({*result, calls[top.next].transform, calls[top.next].paint});
        ++top.next;
      }
      if (top.next < calls.size()) {
        result = known(calls[top.next].state, rules_.key(calls[top.next].state).bytes);
      } else {
        result = session_.shapes.group(std::move(parts));
        shapes_.add(std::move(top.key), *result);
        path.pop_back();
      }
    }
    return result;
  }

  Session& session_;
  Rules& rules_;
  bool is_random_ = false;
  Known<ShapeId> shapes_;
  std::size_t placements_ = 0;
};

}  // namespace kit
