#pragma once

#include "generators/lsystem/cpfg/derivation.hpp"
#include "generators/lsystem/cpfg/view.hpp"

namespace lsystem::cpfg {

/// Derives the model, which must not have begun, and prints the rules of the part in question.
void trace_model(kit::Trace& trace, Derivation& derivation, int depth, View view,
                 const Palette& palette);

}  // namespace lsystem::cpfg
