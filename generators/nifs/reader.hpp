#pragma once

#include "generators/nifs/network.hpp"
#include "grammars/source.hpp"

namespace nifs {

/// Reads a .def file, with --set, --depth and --name applied. With --list it prints the names of
/// the networks instead, and returns nothing.
std::optional<Networks> read_definitions(const grammars::Source& source, kit::Session& session);

}  // namespace nifs
