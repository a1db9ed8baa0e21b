#pragma once

#include "generators/kit/tracing/trace.hpp"

namespace collage {

/// The options that are this generator's own.
struct Options {
  /// "full", "random", "enumerate", or empty for the grammar's default.
  std::string mode;
  std::optional<int> index;
  std::string tables;
  bool stepwise = false;
  /// Prints the tree in place of the scene.
  bool word = false;
  kit::Question question{};
};

void run(kit::Session& session, const Options& options);

}  // namespace collage
