#pragma once

#include "viewer/text/key.hpp"

namespace viewer {

/// Names one of GLFW's keys by the user's layout. The name is empty for Shift and its like.
Key key_from_glfw(int key, int scancode, int modifiers);

}  // namespace viewer
