#include "oni/avahi.hpp"

#include <stdexcept>

#if __has_include(<avahi-client/client.h>)

#include <avahi-client/lookup.h>
#include <avahi-client/publish.h>
#include <avahi-common/error.h>
#include <avahi-common/simple-watch.h>
#include <avahi-common/thread-watch.h>
#include <dlfcn.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include <array>

namespace oni::avahi {
namespace {

constexpr const char* service_type = "_animalab._tcp";

void* symbol(const char* name) {
  static void* const library = ::dlopen("libavahi-client.so.3", RTLD_NOW);
  void* found = library != nullptr ? ::dlsym(library, name) : nullptr;
  if (found == nullptr) throw std::runtime_error("Avahi is not installed; install avahi-daemon");
  return found;
}

#define AVAHI(name) reinterpret_cast<decltype(&avahi_##name)>(symbol("avahi_" #name))

template <class Handle, class Free>
std::shared_ptr<Handle> owned(Handle* handle, Free free) {
  if (handle == nullptr) throw std::runtime_error("Avahi has run out of resources");
  return {handle, free};
}

std::shared_ptr<AvahiClient> open_client(const AvahiPoll* poll, AvahiClientCallback callback,
                                         void* user) {
  int error = 0;
  AvahiClient* client = AVAHI(client_new)(poll, {}, callback, user, &error);
  if (client == nullptr)
    throw std::runtime_error(std::string("avahi-daemon does not answer: ") +
                             AVAHI(strerror)(error));
  return owned(client, AVAHI(client_free));
}

/// Freeing the client frees its browser and its resolvers.
struct Browsing {
  static void on_found(AvahiServiceBrowser* browser, AvahiIfIndex interface, AvahiProtocol protocol,
                       AvahiBrowserEvent event, const char* name, const char* type,
                       const char* domain, AvahiLookupResultFlags /*flags*/, void* user) {
    auto& self = *static_cast<Browsing*>(user);
    if (event == AVAHI_BROWSER_ALL_FOR_NOW || event == AVAHI_BROWSER_FAILURE) self.listed = true;
    if (event == AVAHI_BROWSER_NEW &&
        AVAHI(service_resolver_new)(AVAHI(service_browser_get_client)(browser), interface, protocol,
                                    name, type, domain, protocol, {}, on_resolved, user) != nullptr)
      ++self.unresolved;
  }

  static void on_resolved(AvahiServiceResolver* resolver, AvahiIfIndex interface,
                          AvahiProtocol /*protocol*/, AvahiResolverEvent event, const char* name,
                          const char* /*type*/, const char* /*domain*/, const char* host,
                          const AvahiAddress* address, std::uint16_t port, AvahiStringList* texts,
                          AvahiLookupResultFlags /*flags*/, void* user) {
    auto& self = *static_cast<Browsing*>(user);
    if (event == AVAHI_RESOLVER_FOUND) {
      std::array<char, AVAHI_ADDRESS_STR_MAX> digits{};
      AVAHI(address_snprint)(digits.data(), digits.size(), address);
      Module& module =
          self.modules.emplace_back(Module{name, "unknown", host, digits.data(), port});
      if (module.address.starts_with("fe80:")) module.address += '%' + std::to_string(interface);
      for (; texts != nullptr; texts = texts->next) {
        const std::string text(reinterpret_cast<const char*>(texts->text), texts->size);
        if (text.starts_with("kind=")) module.kind = text.substr(5);
      }
    }
    --self.unresolved;
    AVAHI(service_resolver_free)(resolver);
  }

  std::vector<Module> modules;
  int unresolved = 0;
  bool listed = false;
};

AvahiIfIndex interface_with(const std::string& address) {
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) return AVAHI_IF_UNSPEC;
  const std::shared_ptr<ifaddrs> list(first, ::freeifaddrs);
  for (const ifaddrs* one = first; one != nullptr; one = one->ifa_next) {
    std::array<char, NI_MAXHOST> digits{};
    if (one->ifa_addr != nullptr &&
        ::getnameinfo(one->ifa_addr, sizeof(sockaddr_in6), digits.data(), digits.size(), nullptr, 0,
                      NI_NUMERICHOST) == 0 &&
        address == digits.data())
      return AvahiIfIndex(::if_nametoindex(one->ifa_name));
  }
  return AVAHI_IF_UNSPEC;
}

class Publication {
 public:
  Publication(Module module, std::function<void(const std::string&)> on_failure)
      : module_(std::move(module)),
        on_failure_(std::move(on_failure)),
        poll_(owned(AVAHI(threaded_poll_new)(), AVAHI(threaded_poll_free))),
        client_(open_client(AVAHI(threaded_poll_get)(poll_.get()), on_client_state, this)) {
    AVAHI(threaded_poll_start)(poll_.get());
  }
  Publication(const Publication&) = delete;
  Publication& operator=(const Publication&) = delete;
  ~Publication() { stop_(poll_.get()); }

 private:
  /// Also called from inside open_client(), and again when the host's name has changed.
  static void on_client_state(AvahiClient* client, AvahiClientState state, void* user) {
    auto& self = *static_cast<Publication*>(user);
    if (state == AVAHI_CLIENT_FAILURE) return self.on_failure_("avahi-daemon has gone");
    if (self.group_ != nullptr) AVAHI(entry_group_reset)(self.group_);
    if (state == AVAHI_CLIENT_S_RUNNING) self.add_to(client);
  }

  static void on_group_state(AvahiEntryGroup* /*group*/, AvahiEntryGroupState state, void* user) {
    const auto& self = *static_cast<Publication*>(user);
    if (state == AVAHI_ENTRY_GROUP_COLLISION) self.report(AVAHI_ERR_COLLISION);
    if (state == AVAHI_ENTRY_GROUP_FAILURE) self.report(AVAHI_ERR_FAILURE);
  }

  void add_to(AvahiClient* client) {
    if (group_ == nullptr) group_ = AVAHI(entry_group_new)(client, on_group_state, this);
    if (group_ == nullptr) return report(AVAHI(client_errno)(client));
    const AvahiProtocol protocol = module_.address == "::" ? AVAHI_PROTO_UNSPEC
                                   : module_.address.find(':') == std::string::npos
                                       ? AVAHI_PROTO_INET
                                       : AVAHI_PROTO_INET6;
    const std::string kind = "kind=" + module_.kind;
    int error = AVAHI(entry_group_add_service)(group_, interface_with(module_.address), protocol,
                                               {}, module_.name.c_str(), service_type, nullptr,
                                               nullptr, module_.port, kind.c_str(), nullptr);
    if (error == 0) error = AVAHI(entry_group_commit)(group_);
    if (error != 0) report(error);
  }

  /// A taken name is not changed into another, since senders choose by it.
  void report(int error) const {
    on_failure_(error == AVAHI_ERR_COLLISION ? "another module has that name"
                                             : AVAHI(strerror)(error));
  }

  Module module_;
  std::function<void(const std::string&)> on_failure_;
  decltype(&avahi_threaded_poll_stop) stop_ = AVAHI(threaded_poll_stop);
  AvahiEntryGroup* group_ = nullptr;
  std::shared_ptr<AvahiThreadedPoll> poll_;
  std::shared_ptr<AvahiClient> client_;
};

}  // namespace

std::vector<Module> browse() {
  using Clock = std::chrono::steady_clock;
  Browsing browsing;
  const auto poll = owned(AVAHI(simple_poll_new)(), AVAHI(simple_poll_free));
  const auto client = open_client(AVAHI(simple_poll_get)(poll.get()), nullptr, nullptr);
  if (AVAHI(service_browser_new)(client.get(), AVAHI_IF_UNSPEC, AVAHI_PROTO_UNSPEC, service_type,
                                 nullptr, {}, Browsing::on_found, &browsing) == nullptr)
    throw std::runtime_error(AVAHI(strerror)(AVAHI(client_errno)(client.get())));
  const auto deadline = Clock::now() + std::chrono::seconds(3);
  while (!browsing.listed || browsing.unresolved > 0) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
    if (left <= 0 || AVAHI(simple_poll_iterate)(poll.get(), int(left)) != 0) break;
  }
  return browsing.modules;
}

Pending publish(const Module& module, std::function<void(const std::string&)> on_failure) {
  return std::make_shared<Publication>(module, std::move(on_failure));
}

#undef AVAHI

}  // namespace oni::avahi

#else

namespace oni::avahi {

std::vector<Module> browse() {
  throw std::runtime_error("this AnimaLab was built without Avahi (libavahi-client-dev)");
}

Pending publish(const Module& /*module*/, std::function<void(const std::string&)> /*on_failure*/) {
  browse();
  return nullptr;
}

}  // namespace oni::avahi

#endif
