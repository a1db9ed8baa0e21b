#pragma once

#include "arranger/engine/operator.hpp"
#include "arranger/launch/job_spec.hpp"
#include "oni/child.hpp"
#include "oni/silence.hpp"
#include "oni/tcp.hpp"

namespace arranger {

class RemoteProcess;

/// One generator process, here or on another host, and its stream. Dropping the job ends it.
class Job {
 public:
  struct Handlers {
    /// Everything but `hello` and the end of the stream.
    std::function<void(oni::Command&&)> on_message;
    /// Called once, and last. `failure` is empty if all went well.
    std::function<void(const std::string& failure)> on_end;
    /// It has to wait until another job on its host has ended. May be empty.
    oni::Task on_queued;
  };

  /// The program's messages go to `reporter`. Throws std::runtime_error.
  Job(Context& context, Reporter& reporter, JobSpec spec, Handlers handlers);
  ~Job();

  /// While held, no message is delivered.
  void hold(bool held);
  void control(const oni::Command& command);
  /// After a failure: whether it looks like the host's and not the program's.
  bool has_lost_its_host() const;

 private:
  void list_inputs();
  void start();
  void start_remote(std::vector<std::string> arguments);
  void take_pipes(std::unique_ptr<oni::Link> pipes);
  void exited(const std::string& failure);
  void listen();
  void adopt(std::unique_ptr<oni::Link> link);
  void receive(oni::Command&& command);
  void log(const std::string& line);
  bool tell_of_silence(int seconds);
  void end_when_both_have();
  void end();

  Context& context_;
  Reporter& reporter_;
  JobSpec spec_;
  Handlers handlers_;
  std::vector<std::filesystem::path> inputs_;
  std::string token_;
  std::optional<oni::Listener> listener_;
  std::unique_ptr<oni::Child> lister_;
  std::unique_ptr<oni::Child> child_;
  std::unique_ptr<RemoteProcess> remote_;
  /// With the tcp transport: the launcher's standard input, whose end stops the program.
  std::unique_ptr<oni::Link> standard_input_;
  std::unique_ptr<oni::Link> link_;
  oni::Pending grace_;
  oni::Silence silence_{context_.loop(), [this](int seconds) { return tell_of_silence(seconds); }};
  /// Control that waits for the program to say hello.
  std::vector<oni::Command> unsent_;
  std::vector<std::string> last_lines_;
  std::optional<std::string> exit_;
  std::optional<oni::Ending> ending_;
  bool held_ = false;
  bool paused_ = false;
  bool resting_ = false;
  bool heard_ = false;
  bool greeted_ = false;
  bool complete_ = false;
  bool over_ = false;
};

}  // namespace arranger
