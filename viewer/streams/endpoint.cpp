#include "viewer/streams/endpoint.hpp"

#include <fmt/core.h>

#include "oni/discovery.hpp"
#include "oni/greeting.hpp"

namespace viewer {

Endpoint::Endpoint(oni::Loop& loop, const Settings& settings, const Handlers& handlers) {
  settings.host.empty() ? listen(loop, settings, handlers) : dial(loop, settings, handlers);
}

void Endpoint::listen(oni::Loop& loop, const Settings& settings, const Handlers& handlers) {
  listener_.emplace(loop, oni::Listener::Options{settings.bind, settings.port}, handlers.on_link,
                    handlers.on_note);
  fmt::print("listening on {}\n", listener_->address());
  std::fflush(stdout);
  if (!settings.announce.empty())
    announcement_ = oni::announce(settings.announce, "viewer", listener_->address(), base::tell);
  if (!oni::is_loopback(settings.bind) && std::getenv("ANIMA_TOKEN") == nullptr)
    base::tell(fmt::format("peers need the token in {}", oni::token_file().string()));
}

void Endpoint::dial(oni::Loop& loop, const Settings& settings, const Handlers& handlers) {
  const std::string where = oni::address_text(settings.host, settings.port);
  const auto on_connected = [handlers,
                             hello = oni::greeting("viewer")](std::unique_ptr<oni::Link> link) {
    // A sender that has not said hello may never read, so it is greeted only to show a token.
    if (!hello.token.value_or("").empty()) link->send(hello);
    handlers.on_link(std::move(link), std::nullopt);
  };
  const auto on_waiting = [handlers, where] {
    handlers.on_note("waiting up to 10 s for a generator on " + where);
  };
  dialler_ = oni::connect(loop, {.host = settings.host,
                                 .port = settings.port,
                                 .on_waiting = on_waiting,
                                 .on_connected = on_connected,
                                 .on_failed = handlers.on_failed});
}

}  // namespace viewer
