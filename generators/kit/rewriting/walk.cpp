#include <ranges>

#include "generators/kit/deriver.hpp"
#include "generators/kit/rewriting/draw.hpp"
#include "generators/kit/rewriting/rewriter.hpp"

namespace kit::rewriting {

/// Some modules of a derivation without contexts, and all that they become.
class Drawer::Walk : public Piece {
 public:
  /// What all pieces of a drawing have in common.
  struct Plan {
    Plan(Drawer& owner, int steps)
        : drawer(owner),
          depth(steps),
          tables(owner.system_.tables.begin(), owner.system_.tables.end()),
          schedule(owner.system_.schedule(steps)),
          is_random(!owner.is_free_of_chance()) {
      // Two modules have the same future if the same tables are left, whatever the depth.
      const auto& runs = drawer.system_.runs;
      const auto repeats = std::ranges::count(runs, true, &System::Run::repeated);
      depth_in_key = repeats == 1 && runs[0].repeated ? 0 : depth;
      for (Symbol symbol = 0; symbol < changes.size(); ++symbol)
        changes[symbol] = has_rules(symbol);
    }

    bool has_rules(Symbol symbol) const {
      return std::ranges::any_of(tables,
                                 [&](const TableIndex& table) { return !table[symbol].empty(); });
    }
    bool may_change(Symbol symbol) const {
      return symbol < changes.size() ? changes[symbol] : has_rules(symbol);
    }

    Drawer& drawer;
    int depth;
    int depth_in_key;
    std::vector<TableIndex> tables;
    std::vector<const Table*> schedule;
    /// A random derivation goes on using its shapes when no more are made, as in kit::Deriver.
    bool is_random;
    std::array<bool, 128> changes{};
  };

  Walk(const Plan& plan, const Pen& start) : plan_(plan), d_(plan.drawer), pens_(start) {}

  void start_with_axiom() {
    words_ = d_.system_.axiom;
    path_.push_back({0, 0, words_.size(), 0, 0, d_.session_.random()});
  }

  Stint advance(const Emit& emit, bool leading) override {
    leading_ = leading;
    emit_ = &emit;
    put_ = recordings_.empty() ? emit_ : &record_;
    for (std::size_t work = 0; !path_.empty(); ++work) {
      if (work >= 12 * parts_a_stint)
        return {recordings_.empty() ? Stint::End::paused : Stint::End::must_lead};
      Level& level = path_.back();
      const bool is_last = level.step == plan_.schedule.size();
      for (; level.next < level.end && (is_last || !plan_.may_change(words_[level.next].symbol));
           ++level.next, ++work)
        pens_.act(d_.interpreter_, words_[level.next], level.random_of_next(), *put_);
      if (level.next == level.end) {
        leave();
      } else if (!visit_next()) {
        return {Stint::End::must_lead};
      }
      if (leading && d_.placements_ > max_shared_placements && !d_.known_.is_closed())
        give_up_sharing();
    }
    return {};
  }

  /// After each open branch, the pen is known. This piece keeps the inner half of them.
  List cut() override {
    constexpr std::size_t most_copied = 20'000;
    List later;
    if (!d_.interpreter_.is_stateless() || !d_.balanced_ || !pens_.are_few() ||
        !recordings_.empty() || words_.size() > most_copied ||
        (!plan_.is_random && !d_.known_.is_closed()))
      return later;
    const std::vector<Pen> saved = std::move(pens_.saved);
    const Word words = std::exchange(words_, {});
    const std::vector<Level> path = std::exchange(path_, {});
    const std::size_t given_up = std::min<std::size_t>((saved.size() + 1) / 2, 16);
    pens_.saved.assign(saved.begin() + std::ptrdiff_t(given_up), saved.end());
    // All that is left to read, in its order, is dealt out at the brackets that close those.
    Walk* piece = this;
    std::size_t open = saved.size();
    std::size_t fewest = given_up;
    for (Level level : path | std::views::reverse) {
      for (std::size_t i = level.next; i < level.end; ++i) {
        open += words[i].symbol == '[' ? 1 : 0;
        if (words[i].symbol != ']' || open == 0) continue;
        if (--open >= fewest) continue;
        piece->add_outer_level(words, level, i);
        level.next = i + 1;
        fewest = open;
        auto next = std::make_unique<Walk>(plan_, saved[open]);
        piece = next.get();
        later.push_back(std::move(next));
      }
      piece->add_outer_level(words, level, level.end);
    }
    std::erase_if(later, [](const auto& one) { return static_cast<Walk&>(*one).path_.empty(); });
    for (const auto& one : later) static_cast<Walk&>(*one).turn_round();
    turn_round();
    return later;
  }

 private:
  /// A successor that is being read: a range of `words_`.
  struct Level {
    std::size_t begin;
    std::size_t next;
    std::size_t end;
    /// The modules of the successor that another piece has, before `begin`.
    std::size_t skipped;
    std::size_t step;
    Random random;
    bool recorded = false;

    Random random_of_next() const { return random.at(skipped + next - begin); }
  };
  /// A module that is being drawn from the origin, to be placed wherever it occurs.
  struct Recording {
    std::string key;
    Pen outer;
    std::size_t level;
    std::size_t brackets;
    std::vector<Placed> parts;
  };

  /// Takes the level's unread modules before `end`. All lies backwards until turn_round().
  void add_outer_level(const Word& words, const Level& level, std::size_t end) {
    if (level.next == end) return;
    const std::size_t begin = words_.size();
    for (std::size_t i = end; i-- > level.next;) words_.push_back(words[i]);
    path_.push_back({begin, begin, words_.size(), level.skipped + level.next - level.begin,
                     level.step, level.random});
  }

  void turn_round() {
    std::ranges::reverse(words_);
    std::ranges::reverse(path_);
    for (Level& level : path_) {
      const std::size_t begin = words_.size() - level.end;
      level.end = words_.size() - level.begin;
      level.begin = level.next = begin;
    }
  }

  bool rewrites(const Module& module, std::size_t step, Random random) {
    const TableIndex& table = plan_.tables[plan_.schedule[step] - d_.system_.tables.data()];
    return rewriter_.rewrite(table[module.symbol], module.parameters(), Rewriter::no_context,
                             random, words_);
  }

  bool looks_up(Symbol symbol) const {
    return d_.shareable_ && !d_.random_symbols_.contains(symbol) &&
           (plan_.is_random || !d_.known_.is_closed()) && !d_.interpreter_.is_busy();
  }

  /// Returns false, and changes nothing, if only the leading piece can.
  bool visit_next() {
    const Random random = path_.back().random_of_next();
    const Module module = words_[path_.back().next++];
    const std::size_t steps = plan_.schedule.size();
    std::size_t step = path_.back().step;
    std::string key;
    bool shared = false;
    if (looks_up(module.symbol)) {
      Key made = Key().add(module.symbol).add(steps - step).add(plan_.depth_in_key);
      for (const double size : pens_.now.style) made.add_size(size);
      key = std::move(made.add_all(module.parameters()).bytes);
      const auto [drawn, is_closed] = d_.known_.find(key, leading_);
      if (drawn != nullptr) {
        use(*drawn);
        return true;
      }
      shared = !is_closed;
    }
    const std::size_t begin = words_.size();
    while (step < steps && !rewrites(module, step, random))
      step = plan_.tables.size() == 1 ? steps : step + 1;
    if (step == steps) {
      pens_.act(d_.interpreter_, module, random, *put_);
      return true;
    }
    if (shared && !leading_) {
      words_.resize(begin);
      --path_.back().next;
      return false;
    }
    if (shared) {
      recordings_.push_back({std::move(key), pens_.now, path_.size(), pens_.saved.size()});
      put_ = &record_;
      pens_.now.frame = Affine::Identity();
      ++d_.placements_;
    }
    path_.push_back({begin, begin, words_.size(), 0, step + 1, random, shared});
    return true;
  }

  void use(const Drawn& drawn) {
    if (drawn.shape != nothing) (*put_)({drawn.shape, pens_.now.frame});
    pens_.now = {compose(pens_.now.frame, drawn.end.frame), drawn.end.style};
  }

  void leave() {
    const bool recorded = path_.back().recorded;
    words_.erase(words_.begin() + std::ptrdiff_t(path_.back().begin), words_.end());
    path_.pop_back();
    if (!recorded) return;
    Recording done = std::move(recordings_.back());
    recordings_.pop_back();
    if (recordings_.empty()) put_ = emit_;
    const Drawn drawn{d_.session_.shapes.group(std::move(done.parts)), pens_.now};
    d_.known_.add(std::move(done.key), drawn);
    pens_.now = done.outer;
    use(drawn);
  }

  /// Goes back to where the outermost recording began, and spells that module out instead.
  void give_up_sharing() {
    d_.known_.close();
    d_.check(plan_.depth);
    if (recordings_.empty()) return;
    const Recording& first = recordings_.front();
    path_.resize(first.level + 1);
    path_.back().next = path_.back().begin;
    path_.back().recorded = false;
    words_.resize(path_.back().end);
    pens_.saved.resize(first.brackets);
    pens_.now = first.outer;
    d_.interpreter_.reset();
    recordings_.clear();
    put_ = emit_;
  }

  const Plan& plan_;
  Drawer& d_;
  Pens pens_;
  bool leading_ = false;
  const Emit* emit_ = nullptr;
  const Emit record_ = [this](const Placed& placed) {
    recordings_.back().parts.push_back(placed);
    ++d_.placements_;
  };
  /// One of those two.
  const Emit* put_ = nullptr;
  Rewriter rewriter_;
  Word words_;
  std::vector<Level> path_;
  std::vector<Recording> recordings_;
};

void Drawer::walk(int depth, const Pen& start, const Emit& emit) {
  const Walk::Plan plan(*this, depth);
  auto whole = std::make_unique<Walk>(plan, start);
  whole->start_with_axiom();
  run_pieces(std::move(whole), session_, emit);
}

}  // namespace kit::rewriting
