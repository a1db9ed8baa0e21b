#pragma once

#include <algorithm>

#include "oni/commands.hpp"

namespace oni {

/// A sender's ticks a second after `faster` or `slower`. A rate of 0 is unpaced.
inline double rate_after(const Command& command, double rate) {
  if (is<Faster>(command)) return std::min(rate * 2, 1e9);
  if (is<Slower>(command)) return rate == 0 ? 32 : std::max(rate / 2, 1e-3);
  return rate;
}

}  // namespace oni
