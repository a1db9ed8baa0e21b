#include "oni/discovery.hpp"

#include <fmt/core.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <future>
#include <thread>

#include "oni/avahi.hpp"
#include "oni/tcp.hpp"

namespace oni {

namespace {

bool is_control_character(unsigned char c) { return c < ' ' || c == 127; }

}  // namespace

void check_module_name(const std::string& name) {
  if (name.empty() || name.size() > 63 || name[0] == '@' ||
      std::ranges::any_of(name, is_control_character))
    throw std::runtime_error("expected a name of 1 to 63 bytes, with no @ first");
}

std::vector<Module> discover() {
  std::vector<Module> modules = avahi::browse();
  for (Module& one : modules) {
    for (std::string* text : {&one.name, &one.kind, &one.host})
      std::ranges::replace_if(*text, is_control_character, '?');
  }
  // Of a module's addresses the first stays: IPv4, and loopback only if there is no other.
  const auto rank = [](const Module& one) {
    return std::tuple(one.name, one.host, one.port, is_loopback(one.address),
                      one.address.find(':') != std::string::npos, one.address);
  };
  std::ranges::sort(modules, {}, rank);
  const auto identity = [](const Module& one) { return std::tie(one.name, one.host, one.port); };
  modules.erase(std::ranges::unique(modules, {}, identity).begin(), modules.end());
  return modules;
}

Pending discover(Loop& loop,
                 std::function<void(const std::vector<Module>&, const std::string&)> done) {
  // The thread shares nothing with the loop, which may be gone before it ends.
  const Descriptor signal(::eventfd(0, EFD_CLOEXEC));
  std::packaged_task<std::vector<Module>()> task([] { return discover(); });
  const std::shared_future<std::vector<Module>> result = task.get_future();
  std::thread([task = std::move(task), own = Descriptor::copy_of(signal.get())]() mutable {
    task();
    ::eventfd_write(own.get(), 1);
  }).detach();
  const auto waiter = std::make_shared<Pending>();
  *waiter = loop.on_readable(signal.get(), [result, done = std::move(done), own = waiter.get()] {
    own->reset();
    std::vector<Module> modules;
    try {
      modules = result.get();
    } catch (const std::exception& error) {
      return done({}, error.what());
    }
    done(modules, "");
  });
  return waiter;
}

Pending announce(const std::string& name, const std::string& kind, const std::string& address,
                 const std::function<void(const std::string&)>& warn) {
  const auto on_failure = [name, warn](const std::string& why) {
    warn(fmt::format("warning: cannot announce '{}': {}", name, why));
  };
  const std::size_t colon = address.rfind(':');
  const std::size_t bracket = address.starts_with('[') ? 1 : 0;
  const Module module{.name = name,
                      .kind = kind,
                      .address = address.substr(bracket, colon - 2 * bracket),
                      .port = std::stoi(address.substr(colon + 1))};
  try {
    check_module_name(name);
    if (is_loopback(module.address))
      throw std::runtime_error("no other host can reach " + address + "; bind it to 0.0.0.0");
    return avahi::publish(module, on_failure);
  } catch (const std::runtime_error& error) {
    on_failure(error.what());
    return nullptr;
  }
}

}  // namespace oni
