#include "arranger/launch/doctor.hpp"

#include <fmt/core.h>

#include "arranger/launch/remote.hpp"
#include "base/text.hpp"
#include "oni/child.hpp"

namespace arranger {

bool examine(const Values& general, const std::string& host) {
  // A script, since it has to work where nothing of ours is installed.
  constexpr const char* script =
#include "doctor.sh.inc"
      ;
  const std::string line = fmt::format("exec sh -c {} doctor {}", base::quote_word(script),
                                       base::quote_word(oni::program_folder().string()));
  std::vector<std::string> command =
      host.empty() ? std::vector<std::string>{"/bin/sh", "-c"} : ssh_command(general, host, "");
  command.push_back(line);
  oni::Loop loop;
  bool well = false;
  const oni::Child child(loop,
                         {.command = command,
                          .text_output = true,
                          .on_line = [](const std::string& said) { fmt::print("{}\n", said); },
                          .on_exit =
                              [&](const std::string& failure) {
                                well = failure.empty();
                                loop.stop();
                              }});
  loop.run();
  return well;
}

}  // namespace arranger
