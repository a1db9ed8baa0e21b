#pragma once

#include <set>

#include "generators/kit/known.hpp"
#include "generators/kit/pieces.hpp"
#include "generators/kit/rewriting/word.hpp"

namespace kit::rewriting {

/// All that a bracket saves. What a module draws may depend on the style, and moves with the frame.
/// Styles that agree to 11 digits count as equal.
struct Pen {
  /// The place in `style` that is 1 while a drawing is only measured. Plain lines will do then.
  static constexpr std::size_t sketching = 5;

  Affine frame = Affine::Identity();
  std::array<double, 6> style{};
};

using Emit = std::function<void(const Placed&)>;

/// Gives the symbols of a word their meaning. `[` and `]` are taken care of.
class Interpreter {
 public:
  virtual ~Interpreter() = default;
  virtual void act(const Module& module, Pen& pen, Random random, const Emit& emit) = 0;
  /// Whether the symbol makes a part.
  virtual bool draws(Symbol symbol) const = 0;
  /// False if what is drawn depends on chance, or on where the frame points.
  virtual bool allows_sharing() const { return true; }
  /// True while something is begun that later modules add to, as a polygon.
  virtual bool is_busy() const { return false; }
  /// Forgets what is begun.
  virtual void reset() {}
  /// The word has ended: emits what it has held back.
  virtual void finish(const Emit&) {}
  /// True lets threads call `act` at once. It must then change nothing but the pen, read no
  /// shapes, and do nothing for a `]`.
  virtual bool is_stateless() const { return false; }
};

/// The pen, and those that open brackets have saved.
struct Pens {
  explicit Pens(const Pen& start) : now(start) {}

  void act(Interpreter& interpreter, const Module& module, Random random, const Emit& emit) {
    if (module.symbol == '[') saved.push_back(now);
    if (module.symbol == ']' && !saved.empty()) {
      now = saved.back();
      saved.pop_back();
    }
    interpreter.act(module, now, random, emit);
  }
  /// Whether there are branches to cut at, and not so many that looking at all would be slow.
  bool are_few() const { return !saved.empty() && saved.size() < 200; }

  Pen now;
  std::vector<Pen> saved;
};

/// Interprets derivations. Each deterministic module becomes one shape for each depth left and
/// each style, together with the pen that it ends with; all else is spelled out depth first.
class Drawer {
 public:
  Drawer(const System& system, Interpreter& interpreter, Session& session);

  /// Throws std::runtime_error at once if too much would have to be spelled out.
  void draw(int depth, const Pen& start, const Emit& emit);
  /// Refuses a depth before anything is shown, where that can be known beforehand.
  void check(int depth);
  bool may_share() const { return shareable_; }
  /// `depth`, or if that would spell out more than so many parts, one that gives about as many.
  int depth_for(Count parts, int depth);

 private:
  class Walk;
  struct Drawn {
    ShapeId shape;
    Pen end;
  };
  /// Derives and draws at once, depth first.
  void walk(int depth, const Pen& start, const Emit& emit);
  bool is_free_of_chance() const;
  Count expected_parts(int depth);

  const System& system_;
  Interpreter& interpreter_;
  Session& session_;
  /// Whether each production closes what it opens, and whether the system allows sharing.
  bool balanced_;
  bool shareable_;
  /// The symbols from which a random choice can be reached.
  std::set<Symbol> random_symbols_;
  /// It is closed once sharing has failed to pay.
  Known<Drawn> known_;
  std::size_t placements_ = 0;
  std::map<int, Count> expected_;
  /// The greatest depth that is known not to outgrow sharing.
  int shared_depth_ = -1;
  /// The last word that had to be built whole, and its depth.
  WholeWord word_;
  int word_depth_ = -1;
};

/// Writes the derived word to standard output, in memory that grows with the depth alone.
void print_word(const System& system, int depth, Session& session,
                const std::function<std::string(const Module&)>& text = nullptr);

}  // namespace kit::rewriting
