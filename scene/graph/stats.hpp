#pragma once

#include <map>

#include "scene/graph/primitive.hpp"

namespace scene {

/// All digits while the count is exact, else as 1.23e+45.
std::string count_text(Count count);
/// For people: "85", "3.2 M", "4.1e+15".
std::string rough_count_text(Count count);
/// The same with what is counted: "1 part", "85 parts".
std::string rough_count_of(Count count, std::string_view thing);

/// The line of JSON that --stats prints. `extra` adds keys after the four that are always there.
std::string stats_json(const Primitive& root, std::uint64_t ticks,
                       const std::map<std::string, double>& extra = {});

}  // namespace scene
