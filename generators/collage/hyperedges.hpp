#pragma once

#include "generators/collage/algebra.hpp"
#include "generators/collage/tree_grammar.hpp"

namespace collage {

/// Turns a proper collage grammar (Habel and Kreowski, 1991), the `collages` of Collage.g4, into
/// the regular tree grammar of its derivations. Each production becomes an operation of the
/// algebra, whose maps take the pin points to where its hyperedges are attached.
TreeGrammar read_collage_grammar(const grammars::Node& collages, Algebra& algebra);

}  // namespace collage
