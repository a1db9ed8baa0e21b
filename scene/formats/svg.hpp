#pragma once

#include "scene/formats/writer.hpp"

namespace scene {

/// A drawing in millimetres, in parallel projection: strokes in layers for a plotter if the scene
/// is made of lines or is flat, and else its shaded faces from back to front.
void write_svg(Writer& writer);

}  // namespace scene
