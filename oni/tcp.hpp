#pragma once

#include "oni/link.hpp"

namespace oni {

inline constexpr int default_port = 30000;

/// "host:port", with brackets round an IPv6 address.
std::string address_text(const std::string& host, int port);

/// Whether the name is "localhost" or a loopback address. Nothing is looked up.
bool is_loopback(const std::string& host);

/// Accepts connections. Beyond loopback it passes on only those whose first message is a `hello`
/// with the token; the others get a few seconds and a few kilobytes.
class Listener {
 public:
  struct Options {
    std::string address = "127.0.0.1";
    /// 0 picks a free one.
    int port = default_port;
    /// Required of every peer if given. Beyond loopback the default is the user's token.
    std::string token;
  };
  /// `hello` is the message that admitted the peer, where one was needed.
  using Accept = std::function<void(std::unique_ptr<Link>, std::optional<Hello> hello)>;
  using Refuse = std::function<void(const std::string& why)>;

  /// Throws std::runtime_error if the address cannot be bound.
  Listener(Loop& loop, Options options, Accept accept, Refuse refuse);
  ~Listener();

  int port() const;
  /// As "127.0.0.1:30000".
  std::string address() const;

 private:
  class State;
  std::shared_ptr<State> state_;
};

struct Dial {
  std::string host = "localhost";
  int port = default_port;
  /// How long to go on trying while nobody listens.
  Seconds patience{10};
  /// The first attempt found nobody.
  Task on_waiting;
  std::function<void(std::unique_ptr<Link>)> on_connected;
  std::function<void(const std::string& why)> on_failed;
};

/// Connects over IPv4 or IPv6, whichever answers.
[[nodiscard]] Pending connect(Loop& loop, Dial dial);

}  // namespace oni
