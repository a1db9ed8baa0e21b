#pragma once

#include "generators/kit/session.hpp"

namespace collage {

/// The options that are this generator's own.
struct Options {
  /// "full", "random", "enumerate", or empty for the grammar's default.
  std::string mode;
  std::optional<int> index;
  std::string tables;
  bool stepwise = false;
};

void run(kit::Session& session, const Options& options);

}  // namespace collage
