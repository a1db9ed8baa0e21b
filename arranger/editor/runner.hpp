#pragma once

#include <QObject>
#include <QTimer>
#include <mutex>
#include <thread>

#include "arranger/engine/engine.hpp"

namespace arranger::editor {

/// What the window shows of a run. It stays when the run is over.
struct RunStatus {
  struct Node {
    State state = State::waiting;
    std::string detail;
    std::deque<std::string> log;
    /// With the values that the user has set since they were announced.
    std::optional<oni::Params> params;
    /// Whether the generator has yet to announce such a value, as while it is paused.
    bool params_pending = false;

    /// Whether it has failed, or waits for a mistake in its grammar to be mended.
    bool is_problem() const {
      return state == State::failed ||
             (state == State::waiting && detail.starts_with("a correction"));
    }
  };
  std::map<std::string, Node> nodes;
  /// Bytes a second, by the stream's name.
  std::map<std::string, double> rates;
  /// Whether the generators are held, so that nothing flows.
  bool paused = false;
};

/// Runs an engine on a thread of its own. Everything public is for the window's thread.
class Runner : public QObject {
 public:
  Runner();
  ~Runner() override;

  bool is_running() const { return thread_.joinable(); }
  bool is_stopping() const { return is_running() && was_stopped_; }
  /// The worksheet must be free of errors.
  void start(const Worksheet& sheet, const Catalogue& catalogue, bool paused);
  void stop();
  /// Stops the run, and forgets all that it has said and will yet say.
  void abandon();
  /// Does something to the engine, if there is one.
  void post(std::function<void(Engine&)> action);

  RunStatus status;
  std::function<void()> on_change;
  std::function<void(const oni::SetParam&)> on_set_param;

 private:
  /// The body of the thread.
  void run(const Worksheet& sheet, const Catalogue& catalogue, bool paused);
  Observer observer();
  void report(std::function<void()> change);
  void deliver();
  void measure(const std::map<std::string, std::uint64_t>& traffic);

  std::unique_ptr<oni::Loop> loop_;
  std::unique_ptr<Engine> engine_;
  std::thread thread_;
  bool was_stopped_ = false;
  bool was_abandoned_ = false;
  /// On their way to the window's thread. The thread sanitizer could not follow Qt's own queue.
  std::vector<std::function<void()>> changes_;
  std::mutex mutex_;
  QTimer delivery_;
  /// Gathers many changes into one redraw.
  QTimer redraw_;
  QTimer meter_;
  std::map<std::string, std::uint64_t> traffic_;
};

}  // namespace arranger::editor
