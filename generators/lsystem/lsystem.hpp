#pragma once

#include "generators/kit/session.hpp"

namespace lsystem {

/// Reads a .lsys or .l file and shows it, or with `spell_out` prints its word.
void run(kit::Session& session, bool spell_out);

}  // namespace lsystem
