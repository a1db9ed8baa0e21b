#pragma once

#include "oni/discovery.hpp"

/// The calls into Avahi behind discovery.hpp. Both throw std::runtime_error.
namespace oni::avahi {

/// Once for each way that a module can be reached.
std::vector<Module> browse();
/// The module's address is the one that it is bound to, and its host is not used.
Pending publish(const Module& module, std::function<void(const std::string& why)> on_failure);

}  // namespace oni::avahi
