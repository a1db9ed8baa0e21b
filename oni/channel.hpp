#pragma once

#include "oni/tcp.hpp"

namespace oni {

/// The receiver went away, or was never there.
struct LinkError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Where a program sends its stream.
struct Destination {
  enum class Kind { connect, listen, standard_output };
  Kind kind = Kind::connect;
  /// The host to connect to, or the address to listen on.
  std::string host = "localhost";
  int port = default_port;
  /// A name under which a listener can be found while it waits, or "".
  std::string announce{};
};

/// The sending end of one stream, for programs written as a plain loop. A thread of its own
/// writes, and listens for control, while the caller computes.
class Channel {
 public:
  struct Handlers {
    /// A command from the receiver. Called on the channel's thread.
    std::function<void(const Command&)> on_control;
    /// The receiver is gone; the next call throws. Called on the channel's thread.
    Task on_lost;
    /// Something for the user to read, such as what is being waited for.
    std::function<void(const std::string&)> on_note;
    std::function<void(const std::string& address)> on_listening;
  };

  /// Waits for the receiver and says hello. Throws LinkError.
  Channel(const Destination& destination, const std::string& stream_name, Handlers handlers);
  ~Channel();

  /// Blocks while the receiver is behind. Small messages are held back until a tick, a progress
  /// message or flush(). Throws LinkError.
  void send(const Command& command);
  void flush();
  /// Ends the stream, and returns once the receiver has taken the end. Throws LinkError.
  void finish();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace oni
