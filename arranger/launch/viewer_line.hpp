#pragma once

// The name of version 0.1.0.
#include "arranger/launch/viewer_connection.hpp"

namespace arranger {

using ViewerLine = ViewerConnection;

}  // namespace arranger
