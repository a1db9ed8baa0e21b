#include "oni/loop.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

#include "oni/frames.hpp"

namespace oni {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

/// Runs the task each time `wait` completes, for as long as the caller holds on to the source.
template <class Source, class Wait>
void repeat(const std::shared_ptr<Source>& source, Wait wait, Task task) {
  wait(*source, [weak = std::weak_ptr(source), wait, task = std::move(task)](
                    const error_code& error, auto...) {
    if (error || weak.expired()) return;
    task();
    if (const auto again = weak.lock()) repeat(again, wait, task);
  });
}

}  // namespace

Loop::Loop() : context_(std::make_unique<asio::io_context>(1)) { std::signal(SIGPIPE, SIG_IGN); }

Loop::~Loop() = default;

void Loop::run() {
  const auto work = asio::make_work_guard(*context_);
  context_->run();
  context_->restart();
}

void Loop::stop() { context_->stop(); }

void Loop::post(Task task) { asio::post(*context_, std::move(task)); }

Pending Loop::after(Seconds delay, Task task) {
  auto timer = std::make_shared<asio::steady_timer>(
      *context_, std::chrono::duration_cast<asio::steady_timer::duration>(delay));
  timer->async_wait([weak = std::weak_ptr(timer), task = std::move(task)](const error_code& error) {
    if (!error && !weak.expired()) task();
  });
  return timer;
}

Pending Loop::on_interrupt(Task task) {
  auto signals = std::make_shared<asio::signal_set>(*context_, SIGINT, SIGTERM, SIGHUP);
  repeat(
      signals, [](auto& set, auto done) { set.async_wait(std::move(done)); }, std::move(task));
  return signals;
}

Pending Loop::on_readable(int descriptor, Task task) {
  auto stream = std::make_shared<asio::posix::stream_descriptor>(
      *context_, Descriptor::copy_of(descriptor).release());
  repeat(
      stream, [](auto& s, auto done) { s.async_wait(s.wait_read, std::move(done)); },
      std::move(task));
  return stream;
}

}  // namespace oni
