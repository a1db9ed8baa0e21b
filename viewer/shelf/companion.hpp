#pragma once

#include <string>
#include <vector>

namespace viewer {

/// Starts a program with a window of its own, which outlives this one. What it prints is lost.
/// Throws std::runtime_error if there is no such program.
void start_companion(std::vector<std::string> command);

}  // namespace viewer
