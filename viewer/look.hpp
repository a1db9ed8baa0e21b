#pragma once

#include "base/command_line.hpp"
#include "render/style.hpp"

/// The options and configuration keys that choose the light.
namespace viewer {

void add_look_options(base::CommandLine& line, render::Style& style);

/// Returns false if the key, in any case, is not one of the light's. Throws std::invalid_argument.
bool set_look(render::Style& style, std::string_view key, std::string_view value);

}  // namespace viewer
