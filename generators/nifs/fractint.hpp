#pragma once

#include "generators/kit/tracing/trace.hpp"
#include "grammars/source.hpp"

namespace nifs {

/// Shows an entry of a Fractint .ifs collection: to the depth that --depth gives, or else until
/// its pieces are small, since the maps may contract very unevenly.
void show_fractint(const grammars::Source& source, kit::Session& session,
                   const kit::Question& question = {});

}  // namespace nifs
