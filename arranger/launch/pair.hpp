#pragma once

#include "arranger/worksheet/keys.hpp"

namespace arranger {

/// Makes the user's token on the host, which gets one if it has none, the token here too. Another
/// one that was here is kept beside it. Tells the user, and throws std::runtime_error.
void pair_with(const Values& general, const std::string& host);

}  // namespace arranger
