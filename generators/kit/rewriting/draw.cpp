#include "generators/kit/rewriting/draw.hpp"

#include "generators/kit/rewriting/reading.hpp"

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

Drawer::Drawer(const System& system, Interpreter& interpreter, Session& session)
    : system_(system),
      interpreter_(interpreter),
      session_(session),
      balanced_(!system.any_production(std::not_fn(is_balanced))),
      shareable_(interpreter.allows_sharing() && balanced_),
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
  if (!known_.is_closed() && is_free_of_chance() && !session_.options.flat) {
    if (depth <= shared_depth_ || !outgrows_sharing(system_, depth)) {
      shared_depth_ = std::max(shared_depth_, depth);
      return;
    }
    known_.close();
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
  if (!system_.needs_whole_words()) {
    walk(depth, start, emit);
  } else {
    if (std::exchange(word_depth_, -1) != depth) {
      word_ = WholeWord();
      word_ = derive_whole_word(system_, depth, session_);
    }
    word_depth_ = depth;
    read_word(word_, start, interpreter_, session_, emit);
  }
  interpreter_.finish(emit);
}

void print_word(const System& system, int depth, Session& session,
                const std::function<std::string(const Module&)>& text) {
  Printer printer(text ? text : [&](const Module& module) { return spell(module, system); });
  Drawer(system, printer, session).draw(depth, {}, nullptr);
  std::fputs("\n", stdout);
}

}  // namespace kit::rewriting
