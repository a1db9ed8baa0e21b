#pragma once

#include "arranger/worksheet/graph.hpp"

namespace arranger {

/// A place for each node of the graph, as (column, row). Streams run from left to right, and each
/// node stands near the mean row of its neighbours (Sugiyama, Tagawa and Toda, 1981).
std::vector<std::array<double, 2>> layered_layout(const Graph& graph);

}  // namespace arranger
