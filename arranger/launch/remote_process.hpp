#pragma once

#include "arranger/launch/remote.hpp"
#include "oni/child.hpp"

namespace arranger {

/// A program on another host, from the wait for a login to its end. Dropping it ends the program.
class RemoteProcess {
 public:
  struct Handlers {
    /// The program is starting. The link is over its standard input and output.
    std::function<void(std::unique_ptr<oni::Link>)> on_ready;
    /// What a login prints by itself is reported only if the program does not start.
    std::function<void(const std::string& line)> on_line;
    /// As oni::Child's.
    std::function<void(const std::string& failure)> on_exit;
    /// It has to wait until another program on that host has ended. May be empty.
    oni::Task on_queued;
  };

  /// Both throw std::runtime_error.
  static std::unique_ptr<RemoteProcess> over_ssh(oni::Loop& loop, const Values& general,
                                                 const std::string& host, const std::string& user,
                                                 RemoteRun run, Handlers handlers);
  static std::unique_ptr<RemoteProcess> over_slurm(oni::Loop& loop, const Values& general,
                                                   const std::string& job_name, RemoteRun run,
                                                   Handlers handlers);
  RemoteProcess(const RemoteProcess&) = delete;
  RemoteProcess& operator=(const RemoteProcess&) = delete;
  ~RemoteProcess();

 private:
  class Host;
  enum class Stage { waiting, logging_in, uploading, running, over };

  RemoteProcess(oni::Loop& loop, RemoteRun run, Handlers handlers);
  void spawn();
  bool hear(const std::string& line);
  void keep_from_login(const std::string& line);
  void exited(const std::string& failure);
  bool tries_again();
  void end(const std::string& failure);

  oni::Loop& loop_;
  Handlers handlers_;
  std::filesystem::path folder_;
  Parcel parcel_;
  std::vector<std::string> command_;
  /// Null with Slurm, which has a queue of its own.
  std::shared_ptr<Host> host_;
  Stage stage_ = Stage::waiting;
  int drops_ = 0;
  std::vector<std::string> login_lines_;
  std::unique_ptr<oni::Child> child_;
  std::unique_ptr<oni::Link> link_;
  /// The pause before another try, or the patience with a login.
  oni::Pending timer_;
};

/// Runs a script for sh on the host, and waits for it. Returns "", or else why it failed.
std::string run_script(const Values& general, const std::string& host, const std::string& script,
                       const std::function<void(const std::string& line)>& on_line);

}  // namespace arranger
