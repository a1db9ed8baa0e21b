#pragma once

#include "generators/kit/rewriting/draw.hpp"
#include "generators/kit/tracing/trace.hpp"

namespace kit::rewriting {

/// Shows a trace what a Drawer would draw, and chance falls as it does there. `is_joined` picks out
/// the parts that the interpreter has gathered from many modules, and may be empty.
void search_word(Trace& trace, const System& system, int depth, Interpreter& interpreter,
                 const Pen& start, const std::function<bool(const Placed&)>& is_joined = nullptr);

}  // namespace kit::rewriting
