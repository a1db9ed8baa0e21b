#include "generators/kit/watcher.hpp"

#include <sys/inotify.h>
#include <unistd.h>

#include "base/command_line.hpp"

namespace kit {

Watcher::Watcher(oni::Task on_saved) : events_(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  if (!events_) {
    base::tell("warning: the system allows no more watchers, so changes to files go unnoticed");
    return;
  }
  reader_ = loop_.on_readable(events_.get(), [this, on_saved = std::move(on_saved)] {
    if (read_events()) on_saved();
  });
  thread_ = std::thread([this] {
    try {
      loop_.run();
    } catch (const std::exception& error) {
      base::tell(std::string("warning: changes to files now go unnoticed: ") + error.what());
    }
  });
}

Watcher::~Watcher() {
  loop_.stop();
  if (thread_.joinable()) thread_.join();
}

void Watcher::add(const std::filesystem::path& file) {
  std::error_code ignored;
  const std::lock_guard lock(mutex_);
  const auto named = std::filesystem::absolute(file);
  for (const auto& path : {named, std::filesystem::weakly_canonical(named, ignored)}) {
    files_.emplace(::inotify_add_watch(events_.get(), path.parent_path().c_str(),
                                       IN_CLOSE_WRITE | IN_MOVED_TO),
                   path.filename());
  }
}

bool Watcher::read_events() {
  const std::lock_guard lock(mutex_);
  alignas(inotify_event) char buffer[8192];
  bool saved = false;
  for (ssize_t size = 0; (size = ::read(events_.get(), buffer, sizeof buffer)) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto& event = *reinterpret_cast<const inotify_event*>(buffer + at);
      saved = saved || (event.len > 0 && files_.contains({event.wd, event.name}));
      at += ssize_t(sizeof event + event.len);
    }
  }
  return saved;
}

}  // namespace kit
