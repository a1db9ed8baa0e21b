// The command line of the ssh client.
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <map>

#include "arranger/launch/remote.hpp"
#include "oni/child.hpp"

namespace arranger {

namespace {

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

/// Asks the client for its configuration, which connects to nothing.
bool is_behind_jump_host(std::vector<std::string> command, const std::string& host) {
  command.insert(command.end(), {"-G", "--", host});
  oni::Loop loop;
  bool jumps = false;
  const oni::Child child(
      loop,
      {.command = command,
       .text_output = true,
       .on_line = [&](const std::string& line) { jumps = jumps || line.starts_with("proxyjump "); },
       .on_exit = [&](const std::string&) { loop.stop(); }});
  const oni::Pending patience = loop.after(oni::Seconds(10), [&] { loop.stop(); });
  loop.run();
  return jumps;
}

/// The lines that include what the command would read as its configuration.
std::string includes_of(const std::vector<std::string>& command) {
  std::string given;
  for (std::size_t i = 1; i < command.size(); ++i) {
    if (command[i].starts_with("-F")) given = command[i].substr(2);
    if (command[i - 1] == "-F") given = command[i];
  }
  if (given.empty()) return "Include ~/.ssh/config /etc/ssh/ssh_config\n";
  return given == "none"
             ? ""
             : fmt::format("Include \"{}\"\n", std::filesystem::absolute(given).string());
}

/// For a jump host, ssh starts another ssh that gets its configuration file but not its options.
/// As a master, that one would take the other shards and the user's logins along when it ends.
void restrain_jumps(std::vector<std::string>& command, const std::string& host) {
  thread_local std::map<std::pair<std::vector<std::string>, std::string>, oni::Descriptor> files;
  const auto [entry, is_new] = files.try_emplace({command, host});
  oni::Descriptor& file = entry->second;
  if (is_new && is_behind_jump_host(command, host)) {
    file = oni::Descriptor(::memfd_create("ssh_config", MFD_CLOEXEC));
    if (!oni::write_all(file.get(), "ControlMaster no\nBatchMode yes\n" + includes_of(command)))
      throw std::system_error(errno, std::generic_category(), "cannot configure ssh");
  }
  if (file)
    command.insert(command.end(), {"-F", fmt::format("/proc/{}/fd/{}", ::getpid(), file.get())});
}

}  // namespace

std::vector<std::string> ssh_command(const Values& general, const std::string& host,
                                     const std::string& user,
                                     const std::vector<std::string>& more) {
  check_name("host name", host);
  check_name("user name", user);
  const std::string client = general.has("pathToSSH") ? general.text("pathToSSH") : "ssh";
  std::vector<std::string> command{oni::find_program(client), "-T"};
  const auto add = [&](std::initializer_list<const char*> options) {
    for (const char* option : options) command.insert(command.end(), {"-o", option});
  };
  // The first value of an option wins, so the user may change all but these.
  add({"BatchMode=yes", "ControlMaster=no"});
  std::ranges::copy(general.words("sshOptions"), std::back_inserter(command));
  add({"ConnectTimeout=10", "ServerAliveInterval=2", "LogLevel=INFO"});
  // These undo what a configuration meant for logging in may ask for, as scp does. Clients before
  // OpenSSH 8.7 do not know the last three.
  add({"RemoteCommand=none", "PermitLocalCommand=no", "ClearAllForwardings=yes", "ForwardX11=no",
       "IgnoreUnknown=*", "StdinNull=no", "ForkAfterAuthentication=no", "SessionType=default"});
  if (!user.empty()) command.insert(command.end(), {"-l", user});
  restrain_jumps(command, host);
  command.insert(command.end(), more.begin(), more.end());
  command.insert(command.end(), {"--", host});
  return command;
}

/// From OpenSSH 9.8 on, only the closing is told. A proxy that has failed is called UNKNOWN.
bool was_dropped(std::string_view said) {
  const auto says = [said](std::string_view words) { return said.find(words) != said.npos; };
  const bool closed = says("Connection closed by ") || says("Connection reset by ");
  return !says("open failed") && (says("_exchange_identification") || (closed && !says("UNKNOWN")));
}

}  // namespace arranger
