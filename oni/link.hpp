#pragma once

#include "oni/frames.hpp"
#include "oni/loop.hpp"

namespace oni {

/// How a link ended.
struct Ending {
  /// False for a clean hang-up: the peer closed between two frames, having taken all that we sent.
  bool broken = false;
  std::string reason;
};

struct LinkHandlers {
  /// May throw BadMessage, which goes to on_bad_message like a fault in the text.
  std::function<void(Command&&)> on_message;
  std::function<void(const std::string& what)> on_bad_message;
  /// Called once. After a clean end of the input, the output still works.
  std::function<void(const Ending&)> on_end;
  /// Some of the queued output has been written.
  Task on_written;
  /// A run of messages has been delivered, and the link waits for more or gives way to others.
  Task on_caught_up;
};

/// One connection, in both directions, over a socket or a pair of pipes or files.
/// It may be dropped from inside its own handlers.
class Link {
 public:
  /// A sender should wait while this much is queued.
  static constexpr std::size_t queue_limit = 1 << 20;

  /// Either descriptor may be empty.
  Link(Loop& loop, Descriptor input, Descriptor output, std::string peer);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  /// Starts reading, or replaces the handlers.
  void start(LinkHandlers handlers, std::size_t frame_limit = max_frame_size);
  /// While held, nothing is delivered or read, which in time slows the peer.
  void hold(bool held);

  /// Lets other threads decode what comes in quantity. The handlers are called as before.
  void decode_on_threads();

  /// Says that the peer is on another host. The `hello` that is sent after this offers to pack
  /// batches, which a peer that agrees then does too. Neither end's handlers see any of that.
  void offer_packing();
  /// Whether the peer takes packed batches.
  bool is_packing() const;
  /// For an output whose peer has said so on another link.
  void start_packing();

  /// Queues a command. All that is queued during one callback goes out in one write.
  void send(const Command& command);
  /// Queues whole frames.
  void send_frames(std::string frames);
  std::size_t queued() const;
  bool full() const { return queued() >= queue_limit; }
  /// Closes the output once the queue is written.
  void finish();

  /// Makes dropping the link look like a break to a TCP peer, and not like a hang-up.
  void reset_on_close();

  const std::string& peer() const;

 private:
  class State;
  std::shared_ptr<State> state_;
};

}  // namespace oni
