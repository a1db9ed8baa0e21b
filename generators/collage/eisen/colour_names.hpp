#pragma once

#include "grammars/syntax.hpp"
#include "scene/geometry/colour.hpp"

namespace collage::eisen {

/// An SVG colour name, "#rgb" or "#rrggbb". Fails at the word otherwise.
scene::Rgba read_colour(const grammars::Node& word);

}  // namespace collage::eisen
