#pragma once

#include "generators/collage/tree_grammar.hpp"

/// The order in which a parallel grammar uses its tables, which count from 0 here.
namespace collage {

using Schedule = std::vector<std::size_t>;

/// Every `*` and `+` of the table expression runs `depth` times, an optional part once, and
/// `random` picks among alternatives. With no expression: the first table, and at last the last.
Schedule schedule_for(const TreeGrammar& grammar, int depth, kit::Random random);

/// Draws a table for each step, whatever the depth. If `finished`, and there are nonterminals that
/// cannot stay, the last table follows.
Schedule random_schedule(const TreeGrammar& grammar, int depth, bool finished, kit::Random random);

/// The index-th admissible sequence, shorter ones first. Without an expression, an ET0L grammar
/// admits all. Throws std::runtime_error if there is none.
Schedule enumerate_schedule(const TreeGrammar& grammar, std::uint64_t index);

/// From numbers such as "1 1 2". Throws base::UsageError.
Schedule read_schedule(const TreeGrammar& grammar, const std::string& text);

}  // namespace collage
