#include "viewer/shelf/companion.hpp"

#include "oni/child.hpp"

namespace viewer {

void start_companion(std::vector<std::string> command) {
  command[0] = oni::find_program(command[0]);
  // On pipes that nobody reads, its first warning would end it.
  command.insert(command.begin(),
                 {"/bin/sh", "-c", R"(exec "$@" </dev/null >/dev/null 2>&1)", "sh"});
  oni::Loop loop;
  const oni::Child child(loop, {.command = command, .text_output = true, .detached = true});
}

}  // namespace viewer
