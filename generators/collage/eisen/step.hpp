#pragma once

#include "generators/collage/eisen/script.hpp"
#include "grammars/syntax.hpp"

namespace collage::eisen {

/// A NUMBER, which may be a fraction.
double read_number(const grammars::Node& node);

/// The operations between the braces of a `loop`.
Step read_step(const grammars::Node& loop);

inline Hsv wrapped(Hsv colour) {
  if (const float hue = colour[0]; hue < 0 || hue > 360)
    colour -= Hsv(360 * std::floor(hue / 360), 0, 0, 0);
  return colour.max(Hsv(-INFINITY, 0, 0, 0)).min(Hsv(INFINITY, 1, 1, 1));
}

/// As Step::change says.
inline Hsv changed(const Hsv& colour, const Hsv& change) {
  const Hsv hue(1, 0, 0, 0);
  return wrapped(colour * (change * (1 - hue) + hue) + change * hue);
}

/// What apply() does with a step that sets or blends a colour.
Hsv mix(const Step& step, const Hsv& colour, const Script& script, kit::Random& random);

/// A colour after the step. `random` is drawn from only if the step asks for chance.
inline Hsv apply(const Step& step, const Hsv& colour, const Script& script, kit::Random& random) {
  return step.absolute || step.strength != 0 ? mix(step, colour, script, random)
                                             : changed(colour, step.change);
}

}  // namespace collage::eisen
