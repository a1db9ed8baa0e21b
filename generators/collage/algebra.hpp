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

    const kit::Placed& frame(std::size_t subtree) const { return frames[any_rank ? 0 : subtree]; }
  };

  explicit Algebra(kit::Session& session) : session_(session) {
    scope_.seed = std::uint64_t(session.options.seed);
  }

  /// Adds the definitions of an `algebra` of Collage.g4.
  void read(const grammars::Node& algebra);
  /// Fails at `use` unless the symbol is defined, and takes that many subtrees.
  const Operation& meaning(const grammars::Node& use, std::size_t rank) const;
  /// How a nonterminal looks while it is unfinished: as the part of its name, or as a glass cube.
  std::vector<kit::Placed> placeholder(const std::string& nonterminal) const;
  /// Fails at the symbol if it has a meaning already.
  void define(const grammars::Node& symbol, Operation operation);
  /// What a `chain` of Collage.g4 does; its shape is unused.
  kit::Placed read_chain(const grammars::Node& chain) const;
  const grammars::Scope& scope() const { return scope_; }
  /// The constant `depth`, which is the default for --depth.
  std::optional<int> depth;

 private:
  void read_constant(const grammars::Node& constant);
  kit::Placed read_call(const grammars::Node& call) const;

  kit::Session& session_;
  grammars::Scope scope_{.degrees = true};
  std::map<std::string, Operation> operations_;
};

/// A `part` of Collage.g4.
kit::Placed read_part(const grammars::Node& part, const grammars::Scope& scope,
                      kit::Shapes& shapes);

}  // namespace collage
