#pragma once

#include <set>

#include "generators/collage/transducer.hpp"

namespace collage {

/// Writes the tree to standard output as a term, such as `both[block, up[S]]`. A production of a
/// collage grammar has no symbol, and stands as its nonterminal and its line, such as `S:12`.
void print_tree(const Tree& tree);

/// The symbols that begin the right sides of the last stage's rules, and so show in its tree where
/// a rule was applied.
std::set<const grammars::Node*> rule_heads(const TreeGrammar& grammar,
                                           const std::vector<Transducer>& transducers);

}  // namespace collage
