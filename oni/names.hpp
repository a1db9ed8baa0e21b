#pragma once

#include "oni/commands.hpp"

namespace oni {

/// Whether the name means the same on every connection: "", "@cube", "#rrggbb" and their like.
bool is_universal(std::string_view name);

/// Puts `prefix` before every name of a primitive, texture or entity in the command, so that
/// several streams can share one connection. A `clear` then reaches only names with that prefix.
void add_prefix(Command& command, const std::string& prefix);

}  // namespace oni
