#pragma once

#include "generators/kit/session.hpp"

namespace nifs {

/// Reads a .def or .ifs file and shows it. A `format` such as "pov" writes it beside the input.
void run(kit::Session& session, const std::string& format);

}  // namespace nifs
