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

/// ssh hands these names to the shell of a ProxyCommand, so quoting is not enough.
void check_name(std::string_view what, const std::string& name) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("._-:@%").find(char(c)) != std::string_view::npos;
  };
  if (!name.starts_with('-') && std::ranges::all_of(name, is_plain)) return;
  throw std::runtime_error(fmt::format(
      "'{}' cannot be a {}; expected letters, digits and . _ - : with no '-' first", name, what));
}

}  // namespace

std::vector<std::string> ssh_command(const Values& general, const std::string& host,
                                     const std::string& user,
                                     const std::vector<std::string>& more) {
  check_name("host name", host);
  check_name("user name", user);
  const std::string client = general.has("pathToSSH") ? general.text("pathToSSH") : "ssh";
  // The first value of an option wins: the user may change the timeouts, but not allow prompts.
  std::vector<std::string> command{oni::find_program(client), "-T", "-o", "BatchMode=yes"};
  std::ranges::copy(general.words("sshOptions"), std::back_inserter(command));
  // The last three undo what a configuration meant for logging in may ask for, as scp does.
  for (const char* option : {"ConnectTimeout=10", "ServerAliveInterval=2", "RemoteCommand=none",
                             "PermitLocalCommand=no", "ClearAllForwardings=yes"})
    command.insert(command.end(), {"-o", option});
  if (!user.empty()) command.insert(command.end(), {"-l", user});
  command.insert(command.end(), more.begin(), more.end());
  command.insert(command.end(), {"--", host});
  return command;
}

Parcel pack(const RemoteRun& run) {
  std::string script(functions);
  std::string files;
  for (const std::filesystem::path& input : run.inputs) {
    const std::string bytes = grammars::read_bytes(input);
    script +=
        fmt::format("receive {} {}\n", quote_word(input.lexically_normal().string()), bytes.size());
    files += bytes;
  }
  script += fmt::format("enter {}\n", quote_word(run.folder.lexically_normal().string()));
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
  return {fmt::format("eval \"$(head -c {})\"", script.size()), script + files};
}

}  // namespace arranger
