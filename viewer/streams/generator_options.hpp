#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The viewer has no list of the generators' options. It asks them, and passes on what they take.
namespace viewer {

struct OfferedOption {
  /// As in "--index" or "-a".
  std::string name;
  bool takes_value = false;

  bool operator==(const OfferedOption&) const = default;
};

/// The options that a program's answer to --help lists.
std::vector<OfferedOption> options_in_help(std::string_view help);

/// Those of a generator such as "anima-nifs", which is asked once. None if it cannot be run.
const std::vector<OfferedOption>& options_of(const std::string& generator);

}  // namespace viewer
