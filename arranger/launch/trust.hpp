#pragma once

#include "arranger/worksheet/graph.hpp"

namespace arranger {

/// What running the worksheet would do that needs the user's consent, a sentence each: to run
/// anything but our generators, or to write outside its own folder and the current one.
std::vector<std::string> risks_of(const Worksheet& sheet, const Graph& graph);

}  // namespace arranger
