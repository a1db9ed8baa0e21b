#pragma once

#include "generators/kit/tracing/trace.hpp"

namespace nifs {

/// Reads a .def or .ifs file and shows it. A `format` such as "pov" writes it beside the input.
void run(kit::Session& session, const std::string& format, const kit::Question& question = {});

}  // namespace nifs
