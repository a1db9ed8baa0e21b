#pragma once

#include "viewer/settings.hpp"

namespace viewer {

/// Opens the window and runs it until the user or the settings end it. Returns the exit status.
int run_window(const Settings& settings);

}  // namespace viewer
