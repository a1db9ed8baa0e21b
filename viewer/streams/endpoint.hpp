#pragma once

#include "oni/tcp.hpp"
#include "viewer/settings.hpp"

namespace viewer {

/// How links reach the viewer: it listens for generators, or dials one that listens.
class Endpoint {
 public:
  struct Handlers {
    /// `hello` is the message that admitted the peer, where one was needed.
    oni::Listener::Accept on_link;
    std::function<void(const std::string& text)> on_note;
    /// The host that it dials cannot be reached.
    std::function<void(const std::string& why)> on_failed;
  };

  /// Throws std::runtime_error if the port cannot be had, or the token not read.
  Endpoint(oni::Loop& loop, const Settings& settings, const Handlers& handlers);

 private:
  void listen(oni::Loop& loop, const Settings& settings, const Handlers& handlers);
  void dial(oni::Loop& loop, const Settings& settings, const Handlers& handlers);

  std::optional<oni::Listener> listener_;
  oni::Pending announcement_;
  oni::Pending dialler_;
};

}  // namespace viewer
