#include "viewer/streams/receiver.hpp"

#include "viewer/streams/sources.hpp"

namespace viewer {

struct Receiver::Worker {
  Worker(Settings asked, std::function<void()> announce)
      : settings(std::move(asked)), on_change(std::move(announce)) {}

  /// Whatever a callback throws is reported, and the loop goes on.
  void run() {
    while (true) {
      try {
        return loop.run();
      } catch (const std::bad_alloc&) {
        change([](Sources& all) { all.fail("out of memory"); });
      } catch (const std::exception& error) {
        change([&](Sources& all) { all.fail(error.what()); });
      }
    }
  }

  void change(const std::function<void(Sources&)>& make) {
    {
      const std::lock_guard lock(mutex);
      make(sources);
    }
    on_change();
  }

  /// For other threads.
  void post(std::function<void(Sources&)> make) {
    loop.post([this, make = std::move(make)] { change(make); });
  }

  const Settings settings;
  const std::function<void()> on_change;
  oni::Loop loop;
  FairMutex mutex;  // Guards all below.
  StreamTable table{settings};
  Sources sources{settings, loop, table, mutex, on_change};
};

Receiver::Receiver(const Settings& settings, std::function<void()> on_change)
    : worker_(std::make_unique<Worker>(settings, std::move(on_change))) {
  worker_->sources.open(settings.files);
  thread_ = std::thread([this] { worker_->run(); });
}

Receiver::~Receiver() {
  worker_->loop.stop();
  thread_.join();
}

void Receiver::open(const std::vector<std::string>& files) {
  worker_->post([files](Sources& sources) { sources.open(files); });
}

void Receiver::open_instead(const std::vector<std::string>& files) {
  worker_->post([files, &streams = worker_->table.streams](Sources& sources) {
    std::vector<int> old;
    for (const IncomingStream& incoming : streams) {
      if (incoming.from_file) old.push_back(incoming.id);
    }
    sources.open(files);
    for (const int id : old) sources.remove(id);
  });
}

void Receiver::reopen(int id, const std::vector<std::string>& files) {
  worker_->post([id, files](Sources& sources) { sources.reopen(id, files); });
}

void Receiver::control(int id, const oni::Command& command) {
  worker_->post([id, command](Sources& sources) { sources.control(id, command); });
}

void Receiver::remove(int id) {
  worker_->post([id](Sources& sources) { sources.remove(id); });
}

Snapshot Receiver::snapshot(bool everything) {
  const std::lock_guard lock(worker_->mutex);
  if (worker_->settings.max_receive > 0) {
    // This is no news, or the window would never rest.
    worker_->loop.post([worker = worker_.get()] {
      const std::lock_guard after_the_snapshot(worker->mutex);
      worker->sources.release_links();
    });
  }
  return worker_->table.snapshot(everything);
}

void Receiver::with_streams(const std::function<void(Streams&)>& use) {
  const std::lock_guard lock(worker_->mutex);
  use(worker_->table.streams);
}

void Receiver::with_stream(int id, const std::function<void(IncomingStream&)>& use) {
  const std::lock_guard lock(worker_->mutex);
  if (IncomingStream* incoming = find_stream(worker_->table.streams, id)) use(*incoming);
}

std::vector<std::string> Receiver::take_messages() {
  const std::lock_guard lock(worker_->mutex);
  return std::exchange(worker_->table.messages, {});
}

bool Receiver::is_finished() {
  const std::lock_guard lock(worker_->mutex);
  return worker_->sources.is_finished();
}

bool Receiver::has_failed() {
  const std::lock_guard lock(worker_->mutex);
  return worker_->sources.has_failed();
}

}  // namespace viewer
