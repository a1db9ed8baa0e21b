#include "oni/link.hpp"

#include <fcntl.h>
#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <deque>

#include "oni/fast/read_ahead.hpp"

namespace oni {

namespace asio = boost::asio;
using boost::system::error_code;

namespace {

/// Asio makes a descriptor non-blocking, which a shell that shares it would not expect.
class Stream : public asio::posix::stream_descriptor {
 public:
  Stream(Loop& loop, Descriptor descriptor) : asio::posix::stream_descriptor(loop.context()) {
    if (!descriptor) return;
    int type = 0;
    socklen_t size = sizeof type;
    is_socket = ::getsockopt(descriptor.get(), SOL_SOCKET, SO_TYPE, &type, &size) == 0;
    flags_ = ::fcntl(descriptor.get(), F_GETFL);
    assign(descriptor.release());
  }

  void shut() {
    if (!is_open()) return;
    if (!is_socket) ::fcntl(native_handle(), F_SETFL, flags_);
    const Descriptor closed(release());
  }

  bool is_socket = false;

 private:
  int flags_ = 0;
};

/// Exact to a few milliseconds, and cheap enough for every message.
std::chrono::nanoseconds rough_time() {
  timespec now{};
  ::clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

}  // namespace

class Link::State : public std::enable_shared_from_this<State> {
 public:
  State(Loop& loop, Descriptor input, Descriptor output, std::string name)
      : peer(std::move(name)),
        loop_(loop),
        in_(loop, std::move(input)),
        out_(loop, std::move(output)) {}

  void close() {
    closed_ = true;
    in_.shut();
    out_.shut();
    watchdog_.reset();
    if (ahead_) ahead_->stop();
  }

  void decode_on_threads() {
    if (ahead_) return;
    ahead_.emplace([&loop = loop_, weak = weak_from_this()] {
      loop.post([weak] {
        if (const auto self = weak.lock()) self->deliver();
      });
    });
  }

  void reset_on_close() {
    const linger at_once{1, 0};
    if (in_.is_open())
      ::setsockopt(in_.native_handle(), SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
  }

  void resume() {
    if (std::exchange(resume_posted_, true)) return;
    loop_.post([self = shared_from_this()] {
      self->resume_posted_ = false;
      self->deliver();
    });
  }

  void send_frames(std::string frames) {
    if (!takes_output() || frames.empty()) return;
    if (offers && !invited_) invited_ = packing::add_offer(frames);
    if (packs) packing::pack(frames);
    const std::size_t size = frames.size();
    if (size >= coalesce_size / 2) {
      chunks_.push_back(std::move(frames));
    } else {
      tail() += frames;
    }
    enqueued(size);
  }

  /// The string to append to. Small messages share one.
  std::string& tail() {
    if (chunks_.size() <= (writing_ ? 1U : 0U) || chunks_.back().size() >= coalesce_size) {
      chunks_.emplace_back();
    }
    return chunks_.back();
  }

  void enqueued(std::size_t bytes) {
    queued += bytes;
    if (std::exchange(write_posted_, true)) return;
    loop_.post([self = shared_from_this()] {
      self->write_posted_ = false;
      self->write();
    });
  }

  bool takes_output() const { return !closed_ && !finishing && out_.is_open(); }

  const std::string peer;
  std::shared_ptr<const LinkHandlers> handlers = std::make_shared<LinkHandlers>();
  std::size_t frame_limit = max_frame_size;
  std::size_t queued = 0;
  bool held = false;
  bool finishing = false;
  bool offers = false;
  bool packs = false;

 private:
  static constexpr std::size_t coalesce_size = 128 << 10;
  /// Small messages can be costly, and must not keep the loop from its other work.
  static constexpr auto longest_turn = std::chrono::milliseconds(20);

  /// Keeps the handlers alive through the call, which may replace them.
  template <class Handler, class... Arguments>
  void call(Handler LinkHandlers::*handler, Arguments&&... arguments) {
    const auto current = handlers;
    if (!closed_ && (*current).*handler) {
      ((*current).*handler)(std::forward<Arguments>(arguments)...);
    }
  }

  void deliver() {
    if (reading_ || !in_.is_open()) return;
    const auto turn_ends = rough_time() + longest_turn;
    try {
      while (!held && !closed_ && deliver_one()) {
        if (rough_time() <= turn_ends) continue;
        call(&LinkHandlers::on_caught_up);
        return resume();
      }
    } catch (const BadFrame& error) {
      call(&LinkHandlers::on_caught_up);
      return end({true, error.what()});
    }
    if (held) return;
    call(&LinkHandlers::on_caught_up);
    if (closed_ || (ahead_ && !ahead_->empty())) return;
    input_error_ ? end(ending_of_input(input_error_)) : read();
  }

  bool deliver_one() {
    if (ahead_) {
      if (ahead_->is_between_blocks()) read_ahead();
      packing::Arrival* arrival = ahead_->next();
      if (arrival != nullptr) hand_over(*arrival);
      if (arrival != nullptr || !ahead_->empty()) return arrival != nullptr;
    }
    const auto frame = frames_.next(frame_limit);
    if (!frame) return false;
    packing::Arrival arrival = packing::read(*frame, invited_);
    hand_over(arrival);
    return true;
  }

  /// Takes what has come by now, without waiting. The end of the input is met again later.
  void read_ahead() {
    ahead_->take(frames_, frame_limit, invited_);
    if (!ahead_->wants_more() || input_error_) return;
    const auto room = frames_.space();
    const ssize_t count = ::read(in_.native_handle(), room.data(), room.size());
    if (count < 0 && errno != EAGAIN && errno != EINTR)
      input_error_.assign(errno, boost::system::system_category());
    if (count <= 0) return;
    frames_.commit(count);
    ahead_->take(frames_, frame_limit, invited_);
  }

  void hand_over(packing::Arrival& arrival) {
    using Kind = packing::Arrival::Kind;
    if (arrival.kind == Kind::fault)
      return call(&LinkHandlers::on_bad_message, std::get<Report>(arrival.command).text);
    packs = packs || arrival.kind != Kind::message;
    if (arrival.kind == Kind::answer) return;
    try {
      call(&LinkHandlers::on_message, std::move(arrival.command));
    } catch (const BadMessage& error) {
      call(&LinkHandlers::on_bad_message, error.what());
    }
    // A stranger whose hello is refused has been dropped by now.
    if (arrival.kind == Kind::hello_with_offer && !std::exchange(invited_, true))
      send_frames(packing::answer_frame());
  }

  void read() {
    reading_ = true;
    const auto room = frames_.space();
    in_.async_read_some(asio::buffer(room.data(), room.size()),
                        [self = shared_from_this()](const error_code& error, std::size_t count) {
                          self->reading_ = false;
                          self->frames_.commit(count);
                          if (!error) return self->deliver();
                          self->end(self->ending_of_input(error));
                        });
  }

  Ending ending_of_input(const error_code& error) {
    if (frames_.pending() != 0) return {true, "it broke off in the middle of a frame"};
    if (error != asio::error::eof) return {true, error.message()};
    int unsent = 0;
    if (finishing && in_.is_socket && in_.is_open()) {
      ::ioctl(in_.native_handle(), SIOCOUTQ, &unsent);
    }
    // Our own FIN counts as one byte.
    if (unsent > 1 || (finishing && in_.is_socket && (reset_ || queued > 0)))
      return {true, "it hung up before it had taken everything"};
    return {false, "it hung up"};
  }

  void write() {
    if (writing_ || closed_ || !out_.is_open()) return;
    if (chunks_.empty()) {
      watchdog_.reset();
      if (!finishing) return;
      if (out_.is_socket) ::shutdown(out_.native_handle(), SHUT_WR);
      return out_.shut();
    }
    if (out_.is_socket && !watchdog_) watch();
    writing_ = true;
    out_.async_write_some(asio::buffer(chunks_.front()) + written_,
                          [self = shared_from_this()](const error_code& error, std::size_t count) {
                            self->wrote(error, count);
                          });
  }

  void wrote(const error_code& error, std::size_t count) {
    writing_ = false;
    if (error) return write_failed(error.message());
    queued -= count;
    written_ += count;
    if (written_ == chunks_.front().size()) {
      chunks_.pop_front();
      written_ = 0;
    }
    write();
    call(&LinkHandlers::on_written);
  }

  /// What the peer sent before it went away still counts, so an open input is read to its end.
  void write_failed(const std::string& reason) {
    // The write has used up the error, and the read will see a plain end.
    reset_ = out_.is_socket;
    out_.shut();
    if (!in_.is_open()) end({true, reason});
  }

  /// Keep-alive probes stop while data is in flight, so a cut cable has to be noticed here.
  void watch() {
    watchdog_ = loop_.after(Seconds(2), [this] {
      tcp_info info{};
      socklen_t size = sizeof info;
      ::getsockopt(out_.native_handle(), IPPROTO_TCP, TCP_INFO, &info, &size);
      const bool unanswered = info.tcpi_retransmits > 1 || info.tcpi_probes > 1;
      if (!unanswered || info.tcpi_last_ack_recv < 7000) return watch();
      shared_from_this()->end({true, "the other host no longer answers"});
    });
  }

  void end(const Ending& ending) {
    if (closed_ || std::exchange(ended_, true)) return;
    in_.shut();
    if (ending.broken) out_.shut();
    call(&LinkHandlers::on_end, ending);
  }

  Loop& loop_;
  Stream in_;
  Stream out_;
  Deframer frames_;
  std::optional<ReadAhead> ahead_;
  /// What reading ahead has met. It ends the link once all before it has been delivered.
  error_code input_error_;
  /// Whether the peer has been told that this end takes packed batches.
  bool invited_ = false;
  bool resume_posted_ = false;
  std::deque<std::string> chunks_;
  std::size_t written_ = 0;
  bool reset_ = false;
  Pending watchdog_;
  bool reading_ = false;
  bool writing_ = false;
  bool write_posted_ = false;
  bool ended_ = false;
  bool closed_ = false;
};

Link::Link(Loop& loop, Descriptor input, Descriptor output, std::string peer)
    : state_(std::make_shared<State>(loop, std::move(input), std::move(output), std::move(peer))) {}

Link::~Link() { state_->close(); }

void Link::start(LinkHandlers handlers, std::size_t frame_limit) {
  state_->handlers = std::make_shared<LinkHandlers>(std::move(handlers));
  state_->frame_limit = frame_limit;
  state_->resume();
}

void Link::hold(bool held) {
  if (std::exchange(state_->held, held) && !held) state_->resume();
}

void Link::decode_on_threads() { state_->decode_on_threads(); }

void Link::offer_packing() { state_->offers = true; }

bool Link::is_packing() const { return state_->packs; }

void Link::start_packing() { state_->packs = true; }

void Link::send(const Command& command) {
  if (!state_->takes_output()) return;
  if (is<Hello, CreateMany, CombMany>(command)) {
    std::string frame;
    append_frame(frame, command);
    return send_frames(std::move(frame));
  }
  std::string& tail = state_->tail();
  const std::size_t before = tail.size();
  append_frame(tail, command);
  state_->enqueued(tail.size() - before);
}

void Link::send_frames(std::string frames) { state_->send_frames(std::move(frames)); }

std::size_t Link::queued() const { return state_->queued; }

void Link::finish() {
  state_->finishing = true;
  state_->enqueued(0);
}

void Link::reset_on_close() { state_->reset_on_close(); }

const std::string& Link::peer() const { return state_->peer; }

}  // namespace oni
