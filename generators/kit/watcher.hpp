#pragma once

#include <mutex>
#include <set>
#include <thread>

#include "oni/frames.hpp"
#include "oni/loop.hpp"

namespace kit {

/// Notices when files are saved. It watches their folders, since editors often save by renaming.
class Watcher {
 public:
  /// `on_saved` is called on a thread of the watcher's own.
  explicit Watcher(oni::Task on_saved);
  ~Watcher();

  void add(const std::filesystem::path& file);

 private:
  bool read_events();

  oni::Descriptor events_;
  std::mutex mutex_;
  /// The watch of a folder, and a name in it.
  std::set<std::pair<int, std::string>> files_;
  oni::Loop loop_;
  oni::Pending reader_;
  std::thread thread_;
};

}  // namespace kit
