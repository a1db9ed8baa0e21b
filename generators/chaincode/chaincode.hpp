#pragma once

#include "generators/kit/tracing/trace.hpp"

/// Chain code pictures: a unit cube at every lattice point that a word over n s e w u d visits.
namespace chaincode {

/// Reads a .cc or .chain file and shows it, or with `print_word` prints its word.
void run(kit::Session& session, bool print_word, const kit::Question& question = {});

}  // namespace chaincode
