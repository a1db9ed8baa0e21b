#pragma once

#include <map>

#include "oni/child.hpp"
#include "oni/silence.hpp"
#include "scene/formats/input.hpp"
#include "viewer/streams/endpoint.hpp"
#include "viewer/streams/fair_mutex.hpp"
#include "viewer/streams/stream_table.hpp"

namespace viewer {

/// Where streams come from: connections, files and generators. It lives on one loop, and fills a
/// table under a lock. Its public functions are called with that lock held.
class Sources {
 public:
  /// Listens or connects, as the settings ask. `on_change` is called whenever there is news.
  Sources(const Settings& settings, oni::Loop& loop, StreamTable& table, FairMutex& mutex,
          std::function<void()> on_change);

  void open(const std::vector<std::string>& files);
  /// Puts a new generator in a stream's place, with the parameters as they were set.
  void reopen(int id, const std::vector<std::string>& files);
  void control(int id, const oni::Command& command);
  void remove(int id);
  /// Lets the links that have used up their share of a frame go on.
  void release_links();
  /// Reports a fault that belongs to no one stream. Without a window, that is the end.
  void fail(const std::string& why);

  bool is_finished() const;
  bool has_failed() const { return failed_; }

 private:
  struct Source {
    /// Made with the first message, so that a mere probe of the port is no stream.
    IncomingStream* incoming = nullptr;
    std::string name;
    std::unique_ptr<oni::Child> child;
    std::unique_ptr<oni::Link> link;
    std::unique_ptr<oni::Silence> silence;
    std::unique_ptr<scene::SceneInput> input;
    /// Of a generator: what it wrote to standard error, and how far it has ended.
    std::string log;
    std::optional<std::string> exit_failure;
    bool link_ended = false;
  };

  /// For the loop's callbacks: makes a change under the lock, and announces it.
  void update(const std::function<void()>& change);

  void open_endpoint();
  void admit(std::unique_ptr<oni::Link> link, const std::optional<oni::Hello>& hello);
  int open_one(const std::vector<std::string>& files, const std::string& entry = "");
  void start_generator(int id, const std::vector<std::string>& files);
  void log_line(int id, const std::string& line);
  void read_file(int id, const std::string& file);
  void start_link(int id);
  bool tell_of_silence(int id, int seconds);

  IncomingStream& stream_of(int id);
  void receive(int id, const oni::Command& command);
  void cut_off(int id, const std::string& why);
  void link_ended(int id, const std::optional<oni::Ending>& ending);
  void end(int id, const std::string& problem);
  void check_actors();

  const Settings& settings_;
  oni::Loop& loop_;
  StreamTable& table_;
  FairMutex& mutex_;
  std::function<void()> on_change_;
  std::map<int, Source> sources_;
  oni::Pending interrupt_;
  std::optional<Endpoint> endpoint_;
  int last_id_ = 0;
  int taken_this_frame_ = 0;
  int files_open_ = 0;
  int streams_ended_ = 0;
  bool interrupted_ = false;
  bool failed_ = false;
};

}  // namespace viewer
