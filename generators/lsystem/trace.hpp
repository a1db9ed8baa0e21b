#pragma once

#include "generators/kit/session.hpp"

namespace lsystem {

/// Prints the rules of a .lsys file that lead from the axiom to the part whose box has its middle
/// at that point, each as "line: text". Throws std::runtime_error if they cannot be told.
void trace(kit::Session& session, const scene::Vec3& middle);

}  // namespace lsystem
