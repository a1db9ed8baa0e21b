#include "arranger/launch/remote.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "oni/child.hpp"

namespace arranger {

using base::quote_word;

namespace {

constexpr std::string_view functions =
#include "remote.sh.inc"
    ;

}  // namespace

Parcel pack(const RemoteRun& run) {
  std::string script(functions);
  std::string files;
  for (const std::filesystem::path& input : run.inputs) {
    const std::string bytes = grammars::read_bytes(input);
    script += fmt::format("unpack {} {} {}\n", quote_word(input.lexically_normal().string()),
                          files.size(), bytes.size());
    files += bytes;
  }
  script += fmt::format("enter {}\n", quote_word(run.folder.lexically_normal().string()));
  if (run.acknowledges) script += fmt::format("echo {}\n", ready_line);
  if (run.text_output) script += "exec >&2\n";
  if (run.names_version) script += "names_version=yes\n";
  if (run.port) script += fmt::format("export ANIMA_TOKEN={}\n", quote_word(run.token));
  script +=
      fmt::format("run {} {}", quote_word(oni::program_folder().string()), quote_word(run.program));
  for (const std::string& argument : run.arguments) {
    const bool copied = std::ranges::count(run.inputs, std::filesystem::path(argument)) > 0;
    script += (copied ? " \"$ANIMA_INPUT_ROOT\"" : " ") + quote_word(argument);
  }
  if (run.port) {
    script += fmt::format(" -h {} -p {}",
                          run.address.empty() ? "\"${SSH_CLIENT%% *}\"" : quote_word(run.address),
                          *run.port);
  }
  script += '\n';
  // BusyBox's head reads past its count, so it gets all that there is to read in one go.
  const std::string command = fmt::format(
      R"sh(root=$(mktemp -d) || exit 1; clean() {{ rm -rf "$root"; }}; trap clean EXIT; )sh"
      R"sh(trap exit HUP INT TERM; {0}script_size={1}; head -c {2} >"$root/parcel" && )sh"
      R"sh([ $(wc -c <"$root/parcel") -eq {2} ] && eval "$(head -c {1} "$root/parcel")")sh",
      run.acknowledges ? fmt::format("echo {}; ", logged_in_line) : "", script.size(),
      script.size() + files.size());
  return {command, script + files};
}

}  // namespace arranger
