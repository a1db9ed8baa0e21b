#pragma once

#include "arranger/worksheet/keys.hpp"

namespace arranger {

/// Which program to run, where, and how its frames come back.
struct JobSpec {
  enum class Launcher { local, ssh, slurm };

  std::string program;
  std::vector<std::string> files;
  std::vector<std::string> arguments;
  Launcher launcher = Launcher::local;
  std::string host;
  std::string user;
  bool tcp = false;

  /// Whether the program is one of our generators, and so knows their options.
  bool is_ours() const;
};

/// The keys of a node that runs a program.
std::vector<Key> job_keys();

/// The node's hosts, or else the worksheet's.
std::vector<std::string> hosts_of(const Values& node, const Values& general);

/// A node with several hosts gives them to its processes in turn, by their `number`.
/// Throws std::runtime_error if the keys name no program, or ssh and no host.
JobSpec read_job_spec(const Values& node, const Values& general, std::size_t number = 0);

}  // namespace arranger
