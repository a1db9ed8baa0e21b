#include "generators/lsystem/cpfg/derivation.hpp"

#include "generators/kit/pieces.hpp"
#include "generators/kit/rewriting/word.hpp"

namespace lsystem::cpfg {
namespace {

void append(const std::vector<ModuleCode>& modules, Machine& machine, Word& out) {
  for (const auto& [symbol, parameters] : modules) {
    float* values = out.add(char32_t(symbol), std::uint32_t(parameters.size()));
    for (const Code& parameter : parameters) {
      const double value = parameter(machine);
      if (!(std::abs(value) < 3e38))
        parameter.location.fail("this is not a finite number; look for a root or an overflow");
      *values++ = float(value);
    }
  }
}

/// A letter that means nothing to the turtle.
bool is_mere_name(char32_t symbol) {
  const char32_t small = symbol | 32;
  return small >= 'a' && small <= 'z' && small != 'f' && small != 'g';
}

bool is_empty(const RuleSet& set) {
  return std::ranges::all_of(set.rules, [](const auto& rules) { return rules.empty(); });
}

}  // namespace

/// One reading of the word, from left to right.
class Derivation::Pass {
 public:
  Pass(Derivation& derivation, Machine& machine, Chance& choices)
      : d_(derivation),
        word_(derivation.word_),
        machine_(machine),
        choices_(choices),
        work_left_(std::clamp(20 * derivation.session_.options.max_parts, 1e5, 1e9)) {
    if (d_.trace != nullptr) d_.origins_.resize(word_.size());
  }

  void rewrite(Word& next) {
    const auto check_length = [&] {
      if (next.size() <= kit::rewriting::max_word_length) return;
      throw std::runtime_error(fmt::format(
          "step {} would give too long a word, and the limit is {} symbols; depth {} fits",
          d_.step_ + 1, kit::rewriting::max_word_length, d_.step_));
    };
    const auto keep = [&](const Word::Module& module, std::span<float>) {
      next.push_back(module);
      if (d_.trace != nullptr) next_origins_.push_back(d_.origin);
      check_length();
    };
    const auto copy = [&](const Word::Module& module, std::size_t) { next.push_back(module); };
    read(&System::productions, &System::decomposition, copy, [&] {
      if (word_[at_].symbol == '%') return neighbours().end_of_branch(at_) - at_;
      const std::size_t taken =
          replace(system().productions, word_, at_, word_.size(), d_.decomposes_ ? made_ : next);
      if (taken == 0) return unfold_own(system().decomposition, keep);
      d_.decomposes_ ? unfold(system().decomposition, 0, keep) : check_length();
      return taken;
    });
    check_length();
    d_.origins_ = std::move(next_origins_);
  }

  void interpret(const Reader& reader) {
    const auto show = [&](const Word::Module& module, std::size_t at) {
      reader(module, word_.parameters(at));
    };
    read(&System::homomorphism, &System::homomorphism, show, [&] {
      if (word_[at_].symbol == '%' && !d_.draws_past_cuts)
        return neighbours().end_of_branch(at_) - at_;
      return unfold_own(system().homomorphism, reader);
    });
  }

 private:
  using Neighbours = kit::rewriting::Neighbours<Word>;

  const System& system() const { return *systems_.back(); }

  /// `take` deals with the modules from `at_` on, and returns how many those were. Most have no
  /// rule in either set, and are only shown to `pass`.
  template <class Plain, class Take>
  void read(RuleSet System::*first, RuleSet System::*second, const Plain& pass, const Take& take) {
    std::array<bool, std::tuple_size_v<decltype(RuleSet::rules)>> is_plain{};
    for (std::size_t symbol = 0; symbol < is_plain.size() && d_.trace == nullptr; ++symbol) {
      is_plain[symbol] =
          symbol != '%' && symbol != '$' && symbol != '?' &&
          std::ranges::all_of(d_.model_.systems, [&](const System& one) {
            return (one.*first).rules[symbol].empty() && (one.*second).rules[symbol].empty();
          });
    }
    while (at_ < word_.size()) {
      const std::size_t pause = std::min(word_.size(), (at_ | 4095) + 1);
      for (; at_ < pause && is_plain[word_[at_].symbol]; ++at_) pass(word_[at_], at_);
      if (at_ == pause) {
        d_.session_.checkpoint();
        continue;
      }
      const Word::Module module = word_[at_];
      if (module.symbol == '$' && systems_.size() > 1) systems_.pop_back();
      at_ += take();
      if (module.symbol == '?' && module.count > 0) enter(module.values[0]);
    }
  }

  void enter(double number) {
    const auto& systems = d_.model_.systems;
    const auto found = std::ranges::find(systems, number, &System::number);
    if (found == systems.end())
      throw std::runtime_error(
          fmt::format("?({0}) asks for 'Lsystem: {0}', but there is none", number));
    systems_.push_back(&*found);
  }

  const Neighbours& neighbours() {
    return neighbours_.try_emplace(systems_.back(), word_, system().sight).first->second;
  }

  /// Contexts are those of `at_` in the derived word, also for what a homomorphism has made of it.
  bool fits(const Rule& rule, const Word& word, std::size_t first, std::size_t end) {
    if (rule.predecessor.size() > end - first) return false;
    variables_.clear();
    for (const Pattern& wanted : rule.predecessor) {
      const Word::Module module = word[first++];
      if (module.symbol != wanted.symbol || module.count != wanted.count) return false;
      for (const float value : module.parameters()) variables_.push_back(value);
    }
    if ((!rule.left.empty() || !rule.right.empty()) &&
        !neighbours().match(at_, &word == &word_ ? first : at_ + 1, rule.left, rule.right,
                            variables_))
      return false;
    for (std::size_t i = 0; i < variables_.size(); ++i)
      machine_.memory[rule.first_variable + i] = variables_[i];
    if (rule.before) (*rule.before)(machine_);
    return !rule.condition || (*rule.condition)(machine_) != 0;
  }

  const Rule* choose(const RuleSet& rules, const Word& word, std::size_t first, std::size_t end) {
    rivals_.clear();
    double total = 0;
    for (const Rule& rule : rules.rules[word[first].symbol]) {
      if (!fits(rule, word, first, end)) continue;
      if (!rules.seed) return &rule;
      const double weight = rule.weight ? (*rule.weight)(machine_) : 1;
      if (weight > 0) rivals_.emplace_back(&rule, total += weight);
    }
    if (rivals_.empty()) return nullptr;
    const double drawn = choices_.uniform() * total;
    return std::find_if(rivals_.begin(), rivals_.end() - 1,
                        [&](const auto& rival) { return drawn < rival.second; })
        ->first;
  }

  /// Appends a successor to `out`. Returns how many modules it stands for, or 0 if no rule fits.
  [[gnu::always_inline]] std::size_t replace(const RuleSet& rules, const Word& word,
                                             std::size_t first, std::size_t end, Word& out) {
    return rules.rules[word[first].symbol].empty() ? 0 : apply(rules, word, first, end, out);
  }

  std::size_t apply(const RuleSet& rules, const Word& word, std::size_t first, std::size_t end,
                    Word& out) {
    if (--work_left_ < 0) {
      throw std::runtime_error(
          "the rules are applied too often in one step; use a smaller 'maximum depth'");
    }
    d_.session_.checkpoint();
    const Rule* rule = choose(rules, word, first, end);
    if (rule == nullptr) return 0;
    if (rule->after) (*rule->after)(machine_);
    const std::size_t begin = out.size();
    append(rule->successor, machine_, out);
    if (d_.trace != nullptr) {
      const auto before = (&word == &word_ ? d_.origins_ : made_origins_)[first];
      auto& origins = &out == &made_ ? made_origins_ : next_origins_;
      origins.resize(begin);
      origins.resize(out.size(), d_.trace->after(before, rule->place));
    }
    return rule->predecessor.size();
  }

  /// Rewrites all of `made_` depth first, and hands out what is left. `depth` rounds are done.
  template <class Out>
  void unfold(const RuleSet& rules, int depth, const Out& out) {
    path_.push_back({0, 0, made_.size()});
    std::size_t idle = 0;
    while (!path_.empty()) {
      const auto [begin, next, end] = path_.back();
      if (next == end) {
        made_.truncate(begin);
        path_.pop_back();
        continue;
      }
      const bool open = depth + std::ssize(path_) <= rules.max_depth;
      const std::size_t taken = open ? replace(rules, made_, next, end, made_) : 0;
      path_.back().next += std::max<std::size_t>(taken, 1);
      if (taken == 0) {
        if (d_.trace != nullptr) d_.origin = made_origins_[next];
        if (!is_mere_name(made_[next].symbol)) idle = 0;
        out(made_[next], {});
      } else if (++idle > kit::max_idle_steps) {
        throw std::runtime_error(
            "10 million steps in a row have made no part; use a smaller 'maximum depth'");
      } else if (made_.size() > kit::rewriting::max_word_length) {
        throw std::runtime_error("too many modules wait; use a smaller 'maximum depth'");
      } else {
        path_.push_back({end, end, made_.size()});
      }
    }
  }

  /// The same for the word's own modules from `at_` on. Returns how many it took.
  template <class Out>
  [[gnu::always_inline]] std::size_t unfold_own(const RuleSet& rules, const Out& out) {
    const std::size_t taken =
        rules.max_depth > 0 ? replace(rules, word_, at_, word_.size(), made_) : 0;
    if (d_.trace != nullptr) d_.origin = d_.origins_[at_];
    if (taken == 0) out(word_[at_], word_.parameters(at_));
    if (taken > 0) unfold(rules, 1, out);
    return std::max<std::size_t>(taken, 1);
  }

  /// A successor that is being read: a range of `made_`.
  struct Level {
    std::size_t begin;
    std::size_t next;
    std::size_t end;
  };

  Derivation& d_;
  Word& word_;
  Machine& machine_;
  Chance& choices_;
  double work_left_;
  std::size_t at_ = 0;
  std::vector<const System*> systems_{&d_.model_.systems[0]};
  std::map<const System*, Neighbours> neighbours_;
  Word made_;
  std::vector<kit::Trace::Origin> made_origins_;
  std::vector<kit::Trace::Origin> next_origins_;
  std::vector<Level> path_;
  std::vector<double> variables_;
  /// With the sum of the weights up to each.
  std::vector<std::pair<const Rule*, double>> rivals_;
};

Derivation::Derivation(const Model& model, Machine machine, std::function<Reader()> new_turtle,
                       kit::Session& session)
    : model_(model),
      machine_(std::move(machine)),
      choices_(model.systems[0].productions.seed.value_or(0) + machine_.seed_shift),
      new_turtle_(std::move(new_turtle)),
      session_(session),
      decomposes_(!std::ranges::all_of(model.systems, is_empty, &System::decomposition)) {
  machine_.memory = model.memory;
  for (const System& system : model.systems)
    machine_.memory[system.length_variable] = machine_.steps;
  run_blocks("start");
  append(model.systems[0].axiom, machine_, word_);
  answer_queries();
}

void Derivation::run_blocks(const std::string& keyword) {
  for (const System& system : model_.systems) {
    if (system.blocks.contains(keyword)) system.blocks.at(keyword)(machine_);
  }
}

void Derivation::answer_queries() {
  if (model_.has_queries) interpret(new_turtle_());
}

void Derivation::advance_to(int step, int last) {
  Word next;
  while (step_ < step && !machine_.stopped) {
    for (const System& system : model_.systems) machine_.memory[system.step_variable] = step_ + 1;
    run_blocks("starteach");
    next.truncate(0);
    Pass(*this, machine_, choices_).rewrite(next);
    std::swap(word_, next);
    run_blocks("endeach");
    if (++step_ == last) run_blocks("end");
    answer_queries();
    if (!session_.options.grow) session_.progress(double(step_) / last);
  }
}

void Derivation::interpret(const Reader& reader, bool counts) {
  Machine machine = machine_;
  Chance choices(model_.systems[0].homomorphism.seed.value_or(0) + machine.seed_shift);
  Pass(*this, machine, choices).interpret(reader);
  if (counts && !session_.options.grow) machine_.rounds_left = machine.rounds_left;
}

}  // namespace lsystem::cpfg
