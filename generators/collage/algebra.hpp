#pragma once

#include "generators/kit/session.hpp"
#include "grammars/expression.hpp"

/// Collages: trees from a grammar, read as pictures by an algebra.
namespace collage {

/// What the symbols of a tree mean.
class Algebra {
 public:
  /// A symbol places each of its subtrees, and adds parts of its own.
  struct Operation {
    /// Their shapes are unused. A transformation has one for any number of subtrees.
    std::vector<kit::Placed> frames;
    bool any_rank = false;
    std::vector<kit::Placed> parts;
    /// Only if it draws random numbers: makes it anew for a place in the derivation.
    std::function<Operation(kit::Random)> anew;

    const kit::Placed& frame(std::size_t subtree) const { return frames[any_rank ? 0 : subtree]; }
  };

  using Recipe = std::function<Operation(kit::Random)>;

  explicit Algebra(kit::Session& session) : session_(session) {}
  /// Recipes refer to it.
  Algebra(const Algebra&) = delete;

  /// Adds the definitions of an `algebra` of Collage.g4.
  void read(const grammars::Node& algebra);
  /// Fails at `use` unless the symbol is defined, and takes that many subtrees.
  const Operation& meaning(const grammars::Node& use, std::size_t rank) const;
  /// The parts of a symbol without subtrees, at one place.
  std::vector<kit::Placed> parts_of(const grammars::Node& use, kit::Random random) const;
  /// How a nonterminal looks while it is unfinished: as the part of its name, or as a glass cube.
  std::vector<kit::Placed> placeholder(const std::string& nonterminal, kit::Random random) const;
  /// Whether the symbol's meaning differs from place to place; and whether any does.
  bool is_random(const std::string& symbol) const;
  bool is_random() const { return is_random_; }

  /// Fails at the symbol if it has a meaning already. The recipe is kept if it draws by chance.
  void define(const grammars::Node& symbol, const Recipe& recipe);
  /// What a `chain` of Collage.g4 does; its shape is unused.
  kit::Placed read_chain(const grammars::Node& chain, kit::Random random) const;
  const grammars::Scope& scope() const { return scope_; }
  /// What `read` makes of the constants, with the random numbers of that place.
  template <class Read>
  auto with_scope(kit::Random random, const Read& read) const {
    scope_.seed = random.next();
    *scope_.random_calls = 0;
    auto result = read(std::as_const(scope_));
    drew_ = drew_ || *scope_.random_calls > 0;
    ++readings_;
    return result;
  }

  /// The constant `depth`, which is the default for --depth.
  std::optional<int> depth;

 private:
  void read_constant(const grammars::Node& constant);
  Recipe part_recipe(const grammars::Node& part);
  Operation read_operation(const grammars::Node& item, kit::Random random) const;

  kit::Session& session_;
  mutable grammars::Scope scope_{.degrees = true};
  /// What a recipe has done so far: whether it drew a random number, and how much it read.
  mutable bool drew_ = false;
  mutable std::size_t readings_ = 0;
  bool is_random_ = false;
  std::map<std::string, Operation> operations_;
};

/// A `part` of Collage.g4.
kit::Placed read_part(const grammars::Node& part, const grammars::Scope& scope,
                      kit::Shapes& shapes);
/// The geometry of one that is a `limb`, or else a `leaf`.
kit::Placed read_curved(const grammars::Node& part, const grammars::Scope& scope,
                        kit::Shapes& shapes);

}  // namespace collage
