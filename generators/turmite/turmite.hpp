#pragma once

#include "generators/kit/session.hpp"

namespace turmite {

/// The options that are this generator's own.
struct Options {
  std::string rule;
  std::optional<std::uint64_t> steps;
  std::optional<std::uint64_t> steps_a_tick;
  std::string file;
  /// With `file`: 0 writes one after every step.
  int only_last = 1;
};

void run(kit::Session& session, const Options& options);

}  // namespace turmite
