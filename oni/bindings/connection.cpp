#include "oni/bindings/connection.hpp"

#include <unistd.h>

#include <algorithm>

#include "oni/greeting.hpp"

namespace {

constexpr std::size_t most_buffered = 1 << 16;
constexpr std::size_t most_unread = 1024;

thread_local std::vector<oni_connection*> connections;

oni::Loop& loop() {
  thread_local oni::Loop own;
  return own;
}

/// Every handler stops the loop, so that the condition is looked at again.
void run_until(const std::function<bool()>& done) {
  while (!done()) loop().run();
}

}  // namespace

oni_connection::oni_connection(unsigned flags, const oni_callbacks* given)
    : callbacks(given != nullptr ? *given : oni_callbacks{}),
      buffered_((flags & ONI_BUFFERED) != 0) {
  connections.push_back(this);
}

oni_connection::~oni_connection() { std::erase(connections, this); }

int oni_connection::grade_of(const std::exception& error) {
  if (const auto* failure = dynamic_cast<const Failure*>(&error)) return failure->grade;
  return dynamic_cast<const oni::BadMessage*>(&error) != nullptr ? ONI_BAD_MESSAGE : ONI_BROKEN;
}

const std::vector<oni_connection*>& oni_connection::all() { return connections; }

void oni_connection::adopt(std::unique_ptr<oni::Link> link) {
  const auto take = [this](std::variant<oni::Command, Failure> item) {
    inbox_.push_back(std::move(item));
    link_->hold(inbox_.size() >= most_unread);
    loop().stop();
  };
  link_ = std::move(link);
  link_->start(
      {.on_message = [take](oni::Command&& command) { take(std::move(command)); },
       .on_bad_message = [take](const std::string& what) { take(Failure(ONI_BAD_MESSAGE, what)); },
       .on_end =
           [this](const oni::Ending& ending) {
             ending_.emplace(ending.broken ? ONI_BROKEN : ONI_HUNG_UP,
                             ending.broken ? ending.reason : "the peer hung up");
             loop().stop();
           },
       .on_written = [] { loop().stop(); }});
  loop().stop();
}

void oni_connection::connect(const std::string& host, int port) {
  const oni::Pending dialler = oni::connect(
      loop(), {.host = host,
               .port = port,
               .on_waiting = [] {},
               .on_connected = [this](std::unique_ptr<oni::Link> link) { adopt(std::move(link)); },
               .on_failed =
                   [this](const std::string& why) {
                     ending_.emplace(ONI_BROKEN, why);
                     loop().stop();
                   }});
  run_until([&] { return link_ || ending_; });
  greeted_ = true;
  send(oni::greeting(""));
}

void oni_connection::accept(int port) {
  const oni::Listener listener(
      loop(), {.port = port},
      [this](std::unique_ptr<oni::Link> link, const std::optional<oni::Hello>&) {
        if (!link_) adopt(std::move(link));
      },
      [](const std::string&) {});
  run_until([&] { return link_ != nullptr; });
}

void oni_connection::open(const std::vector<std::string>& arguments) {
  const auto value = [&](std::string_view option, const std::string& usual) {
    const auto found = std::ranges::find(arguments, option);
    return arguments.end() - found > 1 ? found[1] : usual;
  };
  if (value("--out", "-") != "-")
    throw Failure(ONI_BROKEN, "--out takes only -; redirect it into a file");
  const std::string port = value("-p", std::to_string(oni::default_port));
  if (port.empty() || port.size() > 5 || port.find_first_not_of("0123456789") != port.npos ||
      std::stoi(port) > 65535) {
    throw Failure(ONI_BROKEN, "-p is '" + port + "', expected a port");
  }
  if (value("--out", "").empty()) return connect(value("-h", "localhost"), std::stoi(port));
  piped_ = greeted_ = true;
  // A background job that reads the terminal would be stopped.
  adopt(std::make_unique<oni::Link>(
      loop(),
      ::isatty(STDIN_FILENO) != 0 ? oni::Descriptor() : oni::Descriptor::copy_of(STDIN_FILENO),
      oni::Descriptor::copy_of(STDOUT_FILENO), "standard output"));
  send(oni::Hello{});
}

void oni_connection::flush() {
  const auto is_broken = [&] { return ending_ && ending_->grade == ONI_BROKEN; };
  run_until([&] { return is_broken() || link_->queued() == 0; });
  if (is_broken()) throw Failure(*ending_);
}

void oni_connection::send(const oni::Command& command) {
  // The end of standard input says nothing about standard output.
  if (ending_ && (!piped_ || ending_->grade == ONI_BROKEN)) throw Failure(*ending_);
  link_->send(command);
  if (oni::is_end(command)) greeted_ = false;
  if (!buffered_ || oni::is<oni::Tick>(command) || link_->queued() > most_buffered) flush();
}

void oni_connection::finish() {
  if (ending_ && !piped_) return;
  if (greeted_) send(oni::Tick{oni::end_of_stream});
  link_->finish();
  flush();
  // To close a socket with control still unread would reset it, and lose the end of the stream.
  bool late = piped_;
  const oni::Pending timer = loop().after(oni::Seconds(10), [&] {
    late = true;
    loop().stop();
  });
  run_until([&] {
    inbox_.clear();
    link_->hold(false);
    return ending_ || late;
  });
}

int oni_connection::receive(const std::vector<oni_connection*>& from, int most, int milliseconds,
                            const Deliver& deliver) {
  bool late = false;
  oni::Pending timer;
  if (milliseconds >= 0) {
    timer = loop().after(std::chrono::milliseconds(milliseconds), [&] {
      late = true;
      loop().stop();
    });
  }
  int count = 0;
  for (most = std::max(most, 1); count < most;) {
    const auto ready =
        std::ranges::find_if(from, [](const auto* one) { return !one->inbox_.empty(); });
    const auto ended =
        std::ranges::find_if(from, [](const auto* one) { return one->ending_.has_value(); });
    if (ready != from.end()) {
      oni_connection& connection = **ready;
      if (count > 0 && connection.inbox_.front().index() == 1) break;
      const auto item = std::move(connection.inbox_.front());
      connection.inbox_.pop_front();
      connection.link_->hold(connection.inbox_.size() >= most_unread);
      if (const auto* failure = std::get_if<Failure>(&item)) throw Failure(*failure);
      deliver(connection, std::get<oni::Command>(item));
      ++count;
    } else if (ended != from.end() && count == 0) {
      throw Failure(*(*ended)->ending_);
    } else if (ended != from.end() || late || from.empty()) {
      break;
    } else {
      loop().run();
    }
  }
  return count;
}
