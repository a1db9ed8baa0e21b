#pragma once

#include "generators/kit/session.hpp"

namespace vehicle {

/// The options that are this generator's own.
struct Options {
  bool randomize = false;
  std::optional<int> count;
};

void run(kit::Session& session, const Options& options);

}  // namespace vehicle
