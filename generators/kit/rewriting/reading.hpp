#pragma once

#include "generators/kit/rewriting/draw.hpp"

namespace kit::rewriting {

/// Lets the interpreter act on each module of the word. If it is stateless, threads take branches.
void read_word(const WholeWord& word, const Pen& start, Interpreter& interpreter, Session& session,
               const Emit& emit);

}  // namespace kit::rewriting
