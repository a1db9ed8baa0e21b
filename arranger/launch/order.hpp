#pragma once

#include "arranger/worksheet/keys.hpp"

namespace arranger {

/// Which program to run, where, and how its frames come back.
struct Order {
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
std::vector<Key> order_keys();

/// A node with several hosts gives them to its processes in turn, by their `number`.
/// Throws std::runtime_error if the keys name no program, or ssh and no host.
Order read_order(const Values& node, const Values& general, std::size_t number = 0);

}  // namespace arranger
