#pragma once

#include "generators/kit/session.hpp"

namespace lsystem {

/// Reads a .lsys file, a cpfg model or an entry of Fractint's, and shows it, or with `spell_out`
/// prints its word.
void run(kit::Session& session, bool spell_out);

}  // namespace lsystem
