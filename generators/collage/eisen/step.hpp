#pragma once

#include "generators/collage/eisen/script.hpp"
#include "grammars/syntax.hpp"

namespace collage::eisen {

/// A NUMBER, which may be a fraction.
double read_number(const grammars::Node& node);

/// The operations between the braces of a `loop`.
Step read_step(const grammars::Node& loop);

/// A colour after the step. `random` is drawn from only if the step asks for chance.
Hsv apply(const Step& step, const Hsv& colour, const Script& script, kit::Random& random);

}  // namespace collage::eisen
