#include "base/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

#include "base/text.hpp"

namespace base {
namespace {

/// The least that any control group above this process allows, in version 2 or 1.
double control_group_limit() {
  double least = INFINITY;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool old = line.find(":memory:") != std::string::npos;
    if (!old && !line.starts_with("0::")) continue;
    std::string folder = old ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup";
    for (const std::string_view name : split(line, "/")) {
      if (name.data() != line.data()) folder += fmt::format("/{}", name);
      std::string value;
      std::ifstream(folder + (old ? "/memory.limit_in_bytes" : "/memory.max")) >> value;
      least = std::min(least, to_number(value).value_or(INFINITY));
    }
  }
  return least;
}

}  // namespace

double memory_limit() {
  double least = double(::sysconf(_SC_PHYS_PAGES)) * double(::sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; ::getrlimit(resource, &limit) == 0)
      least = std::min(least, double(limit.rlim_cur));
  }
  return std::min(least, control_group_limit());
}

}  // namespace base
