#pragma once

#include "arranger/worksheet/keys.hpp"

/// Command lines and scripts that start a program on another host.
namespace arranger {

/// The ssh client with its options, and then the host. It never prompts, notices a dead peer, and
/// uses the user's shared connection if there is one, but never becomes its master.
/// `more` are further options. Throws std::runtime_error if the host or user is no plain name.
std::vector<std::string> ssh_command(const Values& general, const std::string& host,
                                     const std::string& user,
                                     const std::vector<std::string>& more = {});
/// Whether, by what ssh said, the server hung up before the login, as a busy one does.
bool was_dropped(std::string_view said);

/// What is to run there.
struct RemoteRun {
  std::string program;
  std::vector<std::string> arguments;
  /// The folder that the arguments are relative to, and the files to copy, as absolute paths.
  std::filesystem::path folder;
  std::vector<std::filesystem::path> inputs;
  /// For the tcp transport: where to connect back to, and the token that admits it.
  /// Without an address, that is where the ssh connection came from.
  std::optional<int> port;
  std::string address;
  std::string token;
  /// Has the shell write `logged_in_line` before it reads its input, and `ready_line` after.
  bool acknowledges = false;
  /// Sends the program's standard output to its standard error.
  bool text_output = false;
  /// If the program refuses its input or options, has it say its version.
  bool names_version = false;
};

inline constexpr std::string_view logged_in_line = "anima: logged in";
inline constexpr std::string_view ready_line = "anima: ready";

/// All that a POSIX shell on the other host needs.
struct Parcel {
  /// For `sh -c`. It holds nothing from the user, and any login shell keeps it whole in quotes.
  std::string command;
  /// For its standard input: a script, then the files. What follows the `ready_line` goes to the
  /// program, and the end of the input kills the program with all its children.
  std::string input;
};

/// Throws std::runtime_error if an input cannot be read.
Parcel pack(const RemoteRun& run);

}  // namespace arranger
