#pragma once

#include "arranger/worksheet/keys.hpp"

namespace arranger {

/// Prints what is installed on the host, or here if it is "". Returns whether all of it works.
bool examine(const Values& general, const std::string& host);

}  // namespace arranger
