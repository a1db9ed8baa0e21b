#pragma once

#include "generators/kit/tracing/trace.hpp"

namespace lsystem {

/// Prints the rules that lead from the axiom to a part, in any kind of L-system. Throws
/// std::runtime_error if they cannot be told.
void trace(kit::Session& session, const kit::Question& question);

/// Whether the part is a mesh that Tubes has gathered.
bool is_tube(const kit::Shapes& shapes, const kit::Placed& part);

}  // namespace lsystem
