#pragma once

#include <string>
#include <vector>

/// The subcommands of `anima` that work on scene files and recordings. Each returns an exit status.
namespace tools {

using Arguments = std::vector<std::string>;

int print(const Arguments& arguments);
int stats(const Arguments& arguments);
int convert(const Arguments& arguments);
int send(const Arguments& arguments);

}  // namespace tools
