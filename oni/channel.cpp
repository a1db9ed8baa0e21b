#include "oni/channel.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <condition_variable>
#include <mutex>
#include <thread>

#include "oni/discovery.hpp"
#include "oni/greeting.hpp"
#include "oni/silence.hpp"

namespace oni {

class Channel::State {
 public:
  State(const Destination& destination, Handlers handlers)
      : handlers_(std::move(handlers)), piped_(destination.kind == Kind::standard_output) {
    if (piped_) {
      open_pipes();
    } else if (destination.kind == Kind::listen) {
      listen(destination);
    } else {
      dial(destination);
    }
    thread_ = std::thread([this] {
      try {
        loop_.run();
      } catch (const std::exception& error) {
        fail(error.what());
      }
    });
  }

  ~State() {
    loop_.stop();
    thread_.join();
  }

  void flush() {
    if (buffer.empty()) return;
    await([&] { return connected_ && posted_ + queued_ < Link::queue_limit; });
    update([&] { posted_ += buffer.size(); });
    loop_.post([this, frames = std::exchange(buffer, {})]() mutable {
      const std::size_t size = frames.size();
      if (link_->queued() == 0 && !piped_) stall_.restart();
      link_->send_frames(std::move(frames));
      update([&] {
        posted_ -= size;
        queued_ = link_->queued();
      });
    });
  }

  void finish() {
    append_frame(buffer, Tick{end_of_stream});
    update([&] { finishing_ = true; });
    flush();
    loop_.post([this] { link_->finish(); });
    await([&] { return posted_ + queued_ == 0 && (piped_ || taken_); });
  }

  std::string buffer;

 private:
  using Kind = Destination::Kind;

  void open_pipes() {
    ::fcntl(STDOUT_FILENO, F_SETPIPE_SZ, int(Link::queue_limit));
    link_ = std::make_unique<Link>(loop_, Descriptor(), Descriptor::copy_of(STDOUT_FILENO),
                                   "standard output");
    link_->start({.on_end = [this](const Ending& ending) { lose(ending.reason); },
                  .on_written = [this] { written(); }});
    connected_ = true;
    // A background job that reads the terminal would be stopped.
    if (::isatty(STDIN_FILENO) != 0) return;
    control_ = std::make_unique<Link>(loop_, Descriptor::copy_of(STDIN_FILENO), Descriptor(), "");
    control_->start({.on_message =
                         [this](Command&& command) {
                           if (control_->is_packing()) link_->start_packing();
                           received(command);
                         },
                     .on_end =
                         [this](const Ending&) {
                           if (greeted_) received(Stop{});
                         }});
  }

  void listen(const Destination& destination) {
    listener_ = std::make_unique<Listener>(
        loop_, Listener::Options{destination.host, destination.port},
        [this](std::unique_ptr<Link> link, const std::optional<Hello>&) {
          adopt(std::move(link));
          announcement_.reset();
          listener_.reset();
        },
        [this](const std::string& why) {
          if (handlers_.on_note) handlers_.on_note(why);
        });
    if (handlers_.on_listening) handlers_.on_listening(listener_->address());
    if (destination.announce.empty()) return;
    announcement_ = announce(destination.announce, "generator", listener_->address(),
                             [this](const std::string& why) {
                               if (handlers_.on_note) handlers_.on_note(why);
                             });
  }

  void dial(const Destination& destination) {
    const std::string where = address_text(destination.host, destination.port);
    dialler_ = connect(
        loop_,
        {.host = destination.host,
         .port = destination.port,
         .on_waiting =
             [this, where] {
               if (handlers_.on_note)
                 handlers_.on_note(fmt::format("waiting up to 10 s for a receiver on {}", where));
             },
         .on_connected = [this](std::unique_ptr<Link> link) { adopt(std::move(link)); },
         .on_failed =
             [this](const std::string& why) {
               fail(why + "; start anima-viewer there, or write a file with --out");
             }});
  }

  void adopt(std::unique_ptr<Link> link) {
    link_ = std::move(link);
    link_->start({.on_message = [this](Command&& command) { received(command); },
                  .on_end = [this](const Ending& ending) { ended(ending); },
                  .on_written = [this] { written(); }});
    update([&] { connected_ = true; });
  }

  void written() {
    if (!piped_) stall_.restart();
    update([&] { queued_ = link_->queued(); });
  }

  bool tell_of_stall(int seconds) {
    bool owed = false;
    update([&] { owed = error_.empty() && (queued_ > 0 || (finishing_ && !taken_)); });
    if (owed && handlers_.on_note) {
      handlers_.on_note(fmt::format("the receiver at {} has taken nothing for {} s; waiting for it",
                                    link_->peer(), seconds));
    }
    return owed;
  }

  void received(const Command& command) {
    greeted_ = greeted_ || is<Hello>(command);
    if (handlers_.on_control) handlers_.on_control(command);
    if (is<Stop>(command) && !grace_) {
      grace_ =
          loop_.after(Seconds(1), [this] { fail("the receiver said stop, and reads no more"); });
    }
  }

  void ended(const Ending& ending) {
    bool taken = false;
    update([&] {
      taken_ = !ending.broken && finishing_ && posted_ + link_->queued() == 0;
      taken = taken_;
    });
    if (!taken) lose(ending.reason);
  }

  void lose(const std::string& reason) {
    const bool at_once = !piped_ && !greeted_;
    fail(fmt::format("the receiver at {} did not take the whole stream: {}{}", link_->peer(),
                     reason, at_once ? " (if it listens beyond loopback, check the token)" : ""));
  }

  void fail(const std::string& why) {
    update([&] { error_ = why; });
    if (handlers_.on_lost) handlers_.on_lost();
  }

  template <class Change>
  void update(Change change) {
    const std::lock_guard lock(mutex_);
    change();
    changed_.notify_all();
  }

  template <class Condition>
  void await(Condition condition) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !error_.empty() || condition(); });
    if (!error_.empty()) throw LinkError(error_);
  }

  Loop loop_;
  Handlers handlers_;
  const bool piped_;
  bool greeted_ = false;
  std::unique_ptr<Listener> listener_;
  Pending dialler_;
  Pending announcement_;
  Pending grace_;
  Silence stall_{loop_, [this](int seconds) { return tell_of_stall(seconds); }};
  std::unique_ptr<Link> link_;
  std::unique_ptr<Link> control_;
  std::thread thread_;

  std::mutex mutex_;  // Guards all below.
  std::condition_variable changed_;
  std::size_t posted_ = 0;
  std::size_t queued_ = 0;
  bool connected_ = false;
  bool finishing_ = false;
  bool taken_ = false;
  std::string error_;
};

Channel::Channel(const Destination& destination, const std::string& stream_name, Handlers handlers)
    : state_(std::make_unique<State>(destination, std::move(handlers))) {
  const bool dialled = destination.kind == Destination::Kind::connect;
  send(dialled ? greeting(stream_name) : Hello{protocol_version, stream_name});
  flush();
}

Channel::~Channel() = default;

void Channel::send(const Command& command) {
  append_frame(state_->buffer, command);
  if (state_->buffer.size() >= 128 << 10 || is<Tick, Progress, Report, Rest>(command)) flush();
}

void Channel::flush() { state_->flush(); }

void Channel::finish() { state_->finish(); }

}  // namespace oni
