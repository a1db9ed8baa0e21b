#pragma once

#include "generators/kit/rewriting/lines.hpp"

namespace kit::rewriting {

/// Takes off what lists, sets and programs put round the statements of an L-system: bullets and
/// numbers, `P = { … }`, and the braces of a Python dictionary or of JSON.
void unwrap(std::vector<Lines::Line>& lines);

}  // namespace kit::rewriting
