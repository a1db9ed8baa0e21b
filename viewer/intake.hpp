#pragma once

#include <list>
#include <thread>

#include "oni/child.hpp"
#include "oni/tcp.hpp"
#include "scene/stream.hpp"
#include "viewer/settings.hpp"

namespace viewer {

/// One stream, as the interface sees it.
struct Feed {
  enum class State { running, paused, resting, ended, broken };

  int id = 0;
  std::string name;
  State state = State::running;
  /// Why it broke, or the last fault in it.
  std::string problem;
  std::size_t skipped = 0;
  std::optional<double> progress;
  bool visible = true;
  /// Whether it said hello, and so may be sent control.
  bool controllable = false;
  scene::Stream stream;
  /// What is on screen. A stream with ticks is shown step by step, and not half way through one.
  scene::PrimitivePtr shown;

  bool is_over() const { return state == State::ended || state == State::broken; }
};

/// The visible streams at one moment. It can be read on any thread, without a lock.
struct Snapshot {
  /// A group with a child for each stream, labelled with the feed's id.
  scene::PrimitivePtr root = scene::merge({});
  oni::View view;
  std::uint64_t ticks = 0;
  /// Whether something is held back that a later snapshot will show, even if no more arrives.
  bool holds_back = false;
};

/// Takes in streams from connections, files and generators, on a thread of its own.
class Intake {
 public:
  /// Listens or connects, and opens the files, as the settings ask. `on_change` is called on
  /// that thread whenever there is news.
  Intake(const Settings& settings, std::function<void()> on_change);
  ~Intake();

  /// Scenes and recordings are read; for a grammar, its generator is started.
  void open(const std::vector<std::string>& files);
  void control(int id, const oni::Command& command);
  void remove(int id);

  /// With `everything`, nothing is held back.
  Snapshot snapshot(bool everything = false);
  /// Runs `use` with the feeds locked. After changing a stream there, call changed().
  void with_feeds(const std::function<void(std::list<Feed>&)>& use);
  static void changed(Feed& feed) { feed.shown = feed.stream.root(); }
  /// The messages since the last call. They have also gone to standard error.
  std::vector<std::string> take_messages();

  /// Whether the settings say that it is time to finish, or the process was interrupted.
  bool is_finished();
  /// Whether a file could not be read, or the host not reached.
  bool has_failed();

 private:
  class Worker;
  std::unique_ptr<Worker> worker_;
  std::thread thread_;
};

}  // namespace viewer
