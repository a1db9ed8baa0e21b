#pragma once

#include "generators/kit/tracing/trace.hpp"
#include "grammars/source.hpp"

namespace lsystem {

/// Shows, lists or spells out an entry of one of Fractint's .l collections.
void run_fractint(const grammars::Source& source, kit::Session& session, bool print_word,
                  const kit::Question& question = {});

}  // namespace lsystem
