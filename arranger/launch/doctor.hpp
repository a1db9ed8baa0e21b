#pragma once

#include "arranger/worksheet/keys.hpp"

namespace arranger {

/// Prints what is installed on the host, or here if it is "", and tries a small generator there.
/// Returns whether that works, and here also whether OpenGL does.
bool examine(const Values& general, const std::string& host);

}  // namespace arranger
