#pragma once

#include <string>
#include <vector>

#include "oni/loop.hpp"

/// Finding viewers and generators on the local network, by DNS-SD through Avahi. Its library is
/// loaded when first needed, so that nothing else depends on it.
namespace oni {

/// What a module says of itself. Anyone on the network can say anything.
struct Module {
  std::string name;
  /// "viewer", "generator" or "arranger".
  std::string kind;
  std::string host;
  std::string address;
  int port = 0;
};

/// Throws std::runtime_error unless the name has 1 to 63 bytes, no control character and no '@'
/// first.
void check_module_name(const std::string& name);

/// Those that answer now, by name. It takes about a second, and connects to none of them.
/// Throws std::runtime_error if Avahi is missing or does not run.
std::vector<Module> discover();

/// discover() for a loop. `failure` is empty if all went well.
[[nodiscard]] Pending discover(
    Loop& loop, std::function<void(const std::vector<Module>&, const std::string& failure)> done);

/// Makes a listener findable for as long as the result is held. `address` is Listener::address().
/// If that cannot be done, now or later, `warn` is told why, perhaps on another thread.
[[nodiscard]] Pending announce(const std::string& name, const std::string& kind,
                               const std::string& address,
                               const std::function<void(const std::string&)>& warn);

}  // namespace oni
