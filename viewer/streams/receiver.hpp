#pragma once

#include <thread>

#include "viewer/settings.hpp"
#include "viewer/streams/incoming.hpp"

namespace viewer {

/// Takes in streams from connections, files and generators, on a thread of its own.
class Receiver {
 public:
  /// Listens or connects, and opens the files, as the settings ask. `on_change` is called on
  /// that thread whenever there is news.
  Receiver(const Settings& settings, std::function<void()> on_change);
  ~Receiver();

  /// Scenes and recordings are read; for a grammar, its generator is started.
  void open(const std::vector<std::string>& files);
  /// The same, in place of all that was opened before. What peers send stays.
  void open_instead(const std::vector<std::string>& files);
  /// Starts a stream's generator anew on these files, with the parameters as they were set.
  void reopen(int id, const std::vector<std::string>& files);
  void control(int id, const oni::Command& command);
  void remove(int id);

  /// With `everything`, nothing is held back.
  Snapshot snapshot(bool everything = false);
  /// Runs `use` with the streams locked. After changing a stream there, call its show().
  void with_streams(const std::function<void(Streams&)>& use);
  /// The same for one stream, if it still exists.
  void with_stream(int id, const std::function<void(IncomingStream&)>& use);

  /// The messages since the last call. They have also gone to standard error.
  std::vector<std::string> take_messages();

  /// Whether the settings say that it is time to finish, or the process was interrupted.
  bool is_finished();
  /// Whether a file could not be read, or the host not reached.
  bool has_failed();

 private:
  struct Worker;
  std::unique_ptr<Worker> worker_;
  std::thread thread_;
};

}  // namespace viewer
