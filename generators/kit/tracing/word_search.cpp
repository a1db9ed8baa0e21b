#include "generators/kit/tracing/word_search.hpp"

#include "generators/kit/rewriting/neighbours.hpp"

namespace kit::rewriting {
namespace {

/// The word is spelled out, which takes a few seconds for so many.
constexpr Count most_traced_modules = 5e7;

class WordSearch {
 public:
  using Origin = Trace::Origin;

  WordSearch(Trace& trace, const System& system, Interpreter& interpreter, Pen start,
             const std::function<bool(const Placed&)>& is_joined)
      : trace_(trace),
        system_(system),
        interpreter_(interpreter),
        pen_(std::move(start)),
        look_([this, &is_joined](const Placed& part) {
          trace_.look_at(part, is_joined && is_joined(part) ? Trace::joined : origin_);
        }) {}

  void run(int depth) {
    interpreter_.reset();
    system_.needs_whole_words() ? go_word_by_word(depth) : go_depth_first(depth);
    interpreter_.finish(look_);
  }

 private:
  struct TracedWord {
    WholeWord modules;
    std::vector<Origin> origins;

    void add(const Module& module, Origin origin) {
      if (origins.size() == max_word_length) Trace::refuse_size();
      modules.push_back({module.symbol, module.count, module.values.data()});
      origins.push_back(origin);
    }
  };

  /// Leaves the successor in `successor_`. Null if the module stays.
  const Production* replace(const Table& table, const Module& module, const ContextMatcher& context,
                            Random random) {
    const std::uint64_t place = random.at(UINT32_MAX).next();
    find_choices(table, module, context, choices_, place);
    if (choices_.empty()) return nullptr;
    const Choice& chosen =
        choices_[random.choose(choices_, [](const Choice& one) { return one.weight; })];
    successor_.clear();
    chosen.production->apply(chosen.variables, successor_, place);
    return chosen.production;
  }

  void act(const Module& module, Random random, Origin origin) {
    if (module.symbol == '[') brackets_.push_back(pen_);
    if (module.symbol == ']' && !brackets_.empty()) {
      pen_ = brackets_.back();
      brackets_.pop_back();
    }
    origin_ = origin;
    interpreter_.act(module, pen_, random, look_);
  }

  void go_depth_first(int depth) {
    if (predict(system_, depth, [](Symbol) { return true; }) > most_traced_modules)
      Trace::refuse_size();
    struct Task {
      Module module;
      std::size_t step;
      Random random;
      Origin origin;
    };
    std::vector<Task> stack;
    const auto push = [&](const Word& word, std::size_t step, Random random, Origin origin) {
      for (std::size_t i = word.size(); i-- > 0;)
        stack.push_back({word[i], step, random.at(i), origin});
    };
    const auto schedule = system_.schedule(depth);
    push(system_.axiom, 0, trace_.session.random(), 0);
    while (!stack.empty()) {
      Task task = stack.back();
      stack.pop_back();
      const Production* rule = nullptr;
      // A table that has left a module as it is would do so again.
      for (const Table* tried = nullptr; rule == nullptr && task.step < schedule.size();) {
        const Table* table = schedule[task.step++];
        if (std::exchange(tried, table) != table)
          rule = replace(*table, task.module, nullptr, task.random);
        if (system_.tables.size() == 1) break;
      }
      if (rule == nullptr) act(task.module, task.random, task.origin);
      if (rule != nullptr)
        push(successor_, task.step, task.random, trace_.after(task.origin, rule->place));
    }
  }

  TracedWord pruned(TracedWord word) const {
    if (!system_.cuts) return word;
    const Sight all;
    const Neighbours neighbours(word.modules, all);
    TracedWord kept;
    for (std::size_t i = 0; i < word.origins.size();) {
      const bool cuts = word.modules[i].symbol == '%';
      if (!cuts) kept.add(unpacked(word.modules[i]), word.origins[i]);
      i = cuts ? neighbours.end_of_branch(i) : i + 1;
    }
    return kept;
  }

  TracedWord rewritten(const TracedWord& word, const Table& table, Random random) {
    const Sight sight{system_.ignored};
    const Neighbours neighbours(word.modules, sight);
    TracedWord next;
    std::size_t i = 0;
    const ContextMatcher context = [&](const Production& rule, std::vector<double>& variables) {
      return neighbours.match(i, i + 1, rule.left, rule.right, variables);
    };
    for (; i < word.origins.size(); ++i) {
      const Module module = unpacked(word.modules[i]);
      if (const Production* rule = replace(table, module, context, random.at(i))) {
        const Origin origin = trace_.after(word.origins[i], rule->place);
        for (const Module& made : successor_) next.add(made, origin);
      } else {
        next.add(module, word.origins[i]);
      }
    }
    return next;
  }

  void go_word_by_word(int depth) {
    const Random random = trace_.session.random();
    TracedWord word;
    for (const Module& module : system_.axiom) word.add(module, 0);
    word = pruned(std::move(word));
    std::uint64_t step = 0;
    for (const Table* table : system_.schedule(depth))
      word = pruned(rewritten(word, *table, random.at(step++)));
    for (std::size_t i = 0; i < word.origins.size(); ++i)
      act(unpacked(word.modules[i]), random.at(i), word.origins[i]);
  }

  Trace& trace_;
  const System& system_;
  Interpreter& interpreter_;
  Pen pen_;
  std::vector<Pen> brackets_;
  /// Of the module that is being drawn.
  Origin origin_ = 0;
  Emit look_;
  std::vector<Choice> choices_;
  Word successor_;
};

}  // namespace

void search_word(Trace& trace, const System& system, int depth, Interpreter& interpreter,
                 const Pen& start, const std::function<bool(const Placed&)>& is_joined) {
  WordSearch(trace, system, interpreter, start, is_joined).run(depth);
}

}  // namespace kit::rewriting
