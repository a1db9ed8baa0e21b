#pragma once

#include "scene/formats/writer.hpp"

namespace scene {

/// The 3D Manufacturing Format: one coloured mesh in millimetres, which stands on z = 0.
void write_3mf(Writer& writer);

}  // namespace scene
