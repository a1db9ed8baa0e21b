#pragma once

#include <chrono>
#include <functional>
#include <memory>

namespace boost::asio {
class io_context;
}

namespace oni {

using Task = std::function<void()>;
using Seconds = std::chrono::duration<double>;

/// Something under way on a loop. Dropping it cancels the callback, also from inside that callback.
using Pending = std::shared_ptr<void>;

/// An event loop. All callbacks run on the thread inside run(), and everything made on a loop is
/// used from that thread and dropped before the loop. Only post() and stop() are for any thread.
class Loop {
 public:
  /// Also makes the process ignore SIGPIPE, so that a closed pipe is an error like any other.
  Loop();
  ~Loop();

  /// Runs callbacks until stop(), and sleeps in between.
  void run();
  void stop();
  void post(Task task);

  [[nodiscard]] Pending after(Seconds delay, Task task);
  /// Calls `task` on every SIGINT, SIGTERM and SIGHUP.
  [[nodiscard]] Pending on_interrupt(Task task);
  /// Calls `task` whenever the descriptor, which stays the caller's, can be read.
  [[nodiscard]] Pending on_readable(int descriptor, Task task);

  boost::asio::io_context& context() { return *context_; }

 private:
  std::unique_ptr<boost::asio::io_context> context_;
};

}  // namespace oni
