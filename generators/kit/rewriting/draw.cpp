#include "generators/kit/rewriting/draw.hpp"

#include "generators/kit/deriver.hpp"
#include "generators/kit/rewriting/rewriter.hpp"

namespace kit::rewriting {
namespace {

/// Whether the production closes what it opens, so that it can be drawn on its own.
bool is_balanced(const Production& production) {
  for (const std::u32string_view pair : {U"[]", U"{}"}) {
    if (pair.find(production.predecessor.symbol) != pair.npos) return false;
    int open = 0;
    for (const ModuleFormula& module : production.successor) {
      open += (module.fixed.symbol == pair[0] ? 1 : 0) - (module.fixed.symbol == pair[1] ? 1 : 0);
      if (open < 0) return false;
    }
    if (open != 0) return false;
  }
  return true;
}

bool offers_a_choice(const std::vector<Production>& productions) {
  std::map<std::uint32_t, int> equals;
  return std::ranges::any_of(productions, [&](const Production& p) {
    return p.is_random() || ((p.weight || !p.condition) && ++equals[p.predecessor.count] > 1);
  });
}

std::set<Symbol> random_symbols(const System& system) {
  std::set<Symbol> found;
  for (std::size_t before = SIZE_MAX; std::exchange(before, found.size()) != found.size();) {
    for (const Table& table : system.tables) {
      for (const auto& [symbol, productions] : table) {
        if (offers_a_choice(productions)) found.insert(symbol);
      }
    }
    system.any_production([&](const Production& production) {
      for (const ModuleFormula& module : production.successor) {
        if (found.contains(module.fixed.symbol)) found.insert(production.predecessor.symbol);
      }
      return false;
    });
  }
  return found;
}

class Printer : public Interpreter {
 public:
  explicit Printer(std::function<std::string(const Module&)> text) : text_(std::move(text)) {}
  void act(const Module& module, Pen&, Random, const Emit&) override {
    std::fputs(text_(module).c_str(), stdout);
  }
  bool draws(Symbol) const override { return true; }
  bool allows_sharing() const override { return false; }

 private:
  std::function<std::string(const Module&)> text_;
};

}  // namespace

class Drawer::Walk {
 public:
  Walk(Drawer& drawer, int depth, const Pen& start, const Emit& emit)
      : d_(drawer),
        depth_(depth),
        pen_(start),
        emit_(emit),
        tables_(drawer.system_.tables.begin(), drawer.system_.tables.end()) {
    // Two modules have the same future if the same tables are left, whatever the depth.
    const auto repeats = std::ranges::count(d_.system_.runs, true, &System::Run::repeated);
    depth_in_key_ = repeats == 1 && d_.system_.runs[0].repeated ? 0 : depth;
  }

  void run() {
    if (d_.system_.needs_whole_words()) return read_whole_word();
    words_ = d_.system_.axiom;
    schedule_ = d_.system_.schedule(depth_);
    path_.push_back({0, 0, words_.size(), 0, d_.session_.random()});
    while (!path_.empty()) {
      d_.session_.checkpoint();
      Level& level = path_.back();
      if (level.next == level.end) {
        leave();
      } else {
        const Random random = level.random.at(level.next - level.begin);
        const Module& module = words_[level.next++];
        if (level.step < schedule_.size() && may_change(module.symbol)) {
          visit(Module(module), level.step, random);
        } else {
          act(module, random);
        }
      }
      if (d_.sharing_ && d_.placements_ > max_shared_placements) give_up_sharing();
    }
  }

 private:
  /// A successor that is being read: a range of `words_`.
  struct Level {
    std::size_t begin;
    std::size_t next;
    std::size_t end;
    std::size_t step;
    Random random;
    bool recorded = false;
  };
  /// A module that is being drawn from the origin, to be placed wherever it occurs.
  struct Recording {
    std::string key;
    Pen outer;
    std::size_t level;
    std::size_t brackets;
    std::vector<Placed> parts;
  };

  void read_whole_word() {
    if (d_.word_depth_ != depth_) {
      d_.word_depth_ = -1;
      d_.word_ = WholeWord();
      d_.word_ = derive_whole_word(d_.system_, depth_, d_.session_);
      d_.word_depth_ = depth_;
    }
    const Random random = d_.session_.random();
    for (std::size_t i = 0; i < d_.word_.size(); ++i) {
      d_.session_.checkpoint();
      act(unpacked(d_.word_[i]), random.at(i));
    }
  }

  bool may_change(Symbol symbol) const {
    for (const TableIndex& table : tables_) {
      if (!table[symbol].empty()) return true;
    }
    return false;
  }

  bool rewrites(const Module& module, std::size_t step, Random random) {
    const TableIndex& table = tables_[schedule_[step] - d_.system_.tables.data()];
    return rewriter_.rewrite(table[module.symbol], module.parameters(), Rewriter::no_context,
                             random, words_);
  }

  void visit(const Module& module, std::size_t step, Random random) {
    std::string key;
    const bool shared =
        d_.sharing_ && !d_.random_symbols_.contains(module.symbol) && !d_.interpreter_.is_busy();
    if (shared) {
      Key made = Key().add(module.symbol).add(schedule_.size() - step).add(depth_in_key_);
      for (const double size : pen_.style) made.add_size(size);
      key = std::move(made.add_all(module.parameters()).bytes);
      if (const auto known = d_.known_.find(key); known != d_.known_.end())
        return use(known->second);
    }
    const std::size_t begin = words_.size();
    while (step < schedule_.size() && !rewrites(module, step, random)) {
      step = d_.system_.tables.size() == 1 ? schedule_.size() : step + 1;
    }
    if (step == schedule_.size()) return act(module, random);
    if (shared) {
      recordings_.push_back({std::move(key), pen_, path_.size(), brackets_.size()});
      pen_.frame = Affine::Identity();
      ++d_.placements_;
    }
    path_.push_back({begin, begin, words_.size(), step + 1, random, shared});
  }

  void act(const Module& module, Random random) {
    if (module.symbol == '[') brackets_.push_back(pen_);
    if (module.symbol == ']' && !brackets_.empty()) {
      pen_ = brackets_.back();
      brackets_.pop_back();
    }
    d_.interpreter_.act(module, pen_, random, put_);
  }

  void use(const Known& known) {
    if (known.shape != nothing) put_({known.shape, pen_.frame});
    pen_ = {pen_.frame * known.end.frame, known.end.style};
  }

  void leave() {
    const Level level = path_.back();
    path_.pop_back();
    words_.resize(level.begin);
    if (!level.recorded) return;
    Recording done = std::move(recordings_.back());
    recordings_.pop_back();
    const Known known{d_.session_.shapes.group(std::move(done.parts)), pen_};
    d_.known_.emplace(std::move(done.key), known);
    pen_ = done.outer;
    use(known);
  }

  /// Goes back to where the outermost recording began, and spells that module out instead.
  void give_up_sharing() {
    d_.sharing_ = false;
    d_.check(depth_);
    if (recordings_.empty()) return;
    const Recording& first = recordings_.front();
    path_.resize(first.level + 1);
    path_.back().next = path_.back().begin;
    path_.back().recorded = false;
    words_.resize(path_.back().end);
    brackets_.resize(first.brackets);
    pen_ = first.outer;
    d_.interpreter_.reset();
    recordings_.clear();
  }

  Drawer& d_;
  int depth_;
  int depth_in_key_;
  Pen pen_;
  const Emit& emit_;
  const Emit put_ = [this](const Placed& placed) {
    if (recordings_.empty()) return emit_(placed);
    recordings_.back().parts.push_back(placed);
    ++d_.placements_;
  };
  std::vector<TableIndex> tables_;
  Rewriter rewriter_;
  std::vector<const Table*> schedule_;
  Word words_;
  std::vector<Level> path_;
  std::vector<Recording> recordings_;
  std::vector<Pen> brackets_;
};

Drawer::Drawer(const System& system, Interpreter& interpreter, Session& session)
    : system_(system),
      interpreter_(interpreter),
      session_(session),
      shareable_(interpreter.allows_sharing() && !system.any_production(std::not_fn(is_balanced))),
      sharing_(shareable_),
      random_symbols_(random_symbols(system)) {}

bool Drawer::is_free_of_chance() const {
  return shareable_ && std::ranges::none_of(system_.axiom, [&](const Module& m) {
           return random_symbols_.contains(m.symbol) || m.symbol == '{';
         });
}

Count Drawer::expected_parts(int depth) {
  if (!expected_.contains(depth)) {
    const Count parts = check_size(
        system_, depth, [&](Symbol s) { return interpreter_.draws(s); }, session_);
    expected_[depth] = parts;
  }
  return expected_[depth];
}

void Drawer::check(int depth) {
  if (system_.needs_whole_words()) return;
  if (sharing_ && is_free_of_chance() && !session_.options.flat) {
    if (depth <= shared_depth_ || !outgrows_sharing(system_, depth)) {
      shared_depth_ = std::max(shared_depth_, depth);
      return;
    }
    sharing_ = false;
  }
  session_.expect_parts(expected_parts(depth));
}

int Drawer::depth_for(Count parts, int depth) {
  if (is_free_of_chance() || system_.needs_whole_words()) return depth;
  const Count expected = expected_parts(depth);
  return expected <= parts ? depth : int(std::ceil(depth * std::log(parts) / std::log(expected)));
}

void Drawer::draw(int depth, const Pen& start, const Emit& emit) {
  check(depth);
  interpreter_.reset();
  Walk(*this, depth, start, emit).run();
  interpreter_.finish(emit);
}

void print_word(const System& system, int depth, Session& session,
                const std::function<std::string(const Module&)>& text) {
  Printer printer(text ? text : [&](const Module& module) { return spell(module, system); });
  Drawer(system, printer, session).draw(depth, {}, nullptr);
  std::fputs("\n", stdout);
}

}  // namespace kit::rewriting
