#pragma once

#include "arranger/worksheet/keys.hpp"

/// Command lines and scripts that start a program on another host.
namespace arranger {

/// The ssh client with its options, and then the host. It never prompts, and notices a dead peer.
/// `more` are further options. Throws std::runtime_error if the host or user is no plain name.
std::vector<std::string> ssh_command(const Values& general, const std::string& host,
                                     const std::string& user,
                                     const std::vector<std::string>& more = {});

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
};

/// All that a POSIX shell on the other host needs.
struct Parcel {
  /// For `sh -c`. It holds nothing from the user.
  std::string command;
  /// For its standard input: a script, then the files. What follows goes to the program, and the
  /// end of the input kills the program with all its children.
  std::string input;
};

/// Throws std::runtime_error if an input cannot be read.
Parcel pack(const RemoteRun& run);

}  // namespace arranger
