#pragma once

#include "generators/kit/session.hpp"

namespace kit {

/// All that a generator's `main` has to say.
struct Generator {
  /// As in "anima-KIND".
  std::string kind;
  std::string description;
  /// Adds the generator's own options. May be empty.
  std::function<void(base::CommandLine&)> declare;
  std::function<void(Session&)> run;
};

/// Reads the command line, runs the generator, reports errors, and returns the exit status.
int run_generator(int argc, char** argv, const Generator& generator);

/// The same within this process: the stream goes to the sink, and errors are thrown.
void run_into(const oni::Sink& sink, const std::vector<std::string>& arguments,
              const Generator& generator);

}  // namespace kit
