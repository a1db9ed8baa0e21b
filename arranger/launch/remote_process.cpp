#include "arranger/launch/remote_process.hpp"

#include <fmt/core.h>

#include <list>
#include <map>
#include <random>

#include "base/text.hpp"

namespace arranger {

/// Lets the programs of all nodes in to one host, at a pace that its sshd takes.
class RemoteProcess::Host {
 public:
  explicit Host(oni::Loop& loop) : loop_(loop) {}

  static std::shared_ptr<Host> named(oni::Loop& loop, const std::string& name) {
    thread_local std::map<std::pair<const oni::Loop*, std::string>, std::weak_ptr<Host>> known;
    std::erase_if(known, [](const auto& entry) { return entry.second.expired(); });
    std::shared_ptr<Host> host = known[{&loop, name}].lock();
    if (!host) known[{&loop, name}] = host = std::make_shared<Host>(loop);
    return host;
  }

  std::size_t sessions() const {
    return processes.size() - count(Stage::waiting) - count(Stage::over);
  }

  /// Has the waiting ones looked at soon. A server needs a moment to free a session.
  void changed() {
    if (timer_) return;
    timer_ = loop_.after(oni::Seconds(most_sessions ? 0.2 : 0), [this] {
      timer_.reset();
      admit();
    });
  }

  std::list<RemoteProcess*> processes;
  /// Known once the user's shared connection has been found full (sshd's MaxSessions).
  std::optional<std::size_t> most_sessions;

 private:
  /// By default sshd drops logins from the 11th on (MaxStartups), and others log in too.
  static constexpr std::size_t most_logins = 4;

  std::size_t count(Stage stage) const {
    return std::ranges::count(processes, stage, &RemoteProcess::stage_);
  }

  void admit() {
    for (RemoteProcess* process : processes) {
      if (process->stage_ != Stage::waiting || process->timer_) continue;
      if (most_sessions && sessions() >= *most_sessions) {
        if (process->handlers_.on_queued) std::exchange(process->handlers_.on_queued, nullptr)();
      } else if (count(Stage::logging_in) < most_logins) {
        process->spawn();
      }
    }
  }

  oni::Loop& loop_;
  oni::Pending timer_;
};

RemoteProcess::RemoteProcess(oni::Loop& loop, RemoteRun run, Handlers handlers)
    : loop_(loop), handlers_(std::move(handlers)), folder_(run.folder) {
  run.acknowledges = true;
  parcel_ = pack(run);
}

RemoteProcess::~RemoteProcess() {
  if (!host_) return;
  host_->processes.remove(this);
  host_->changed();
}

std::unique_ptr<RemoteProcess> RemoteProcess::over_ssh(oni::Loop& loop, const Values& general,
                                                       const std::string& host,
                                                       const std::string& user, RemoteRun run,
                                                       Handlers handlers) {
  std::unique_ptr<RemoteProcess> made(new RemoteProcess(loop, std::move(run), std::move(handlers)));
  made->command_ = ssh_command(general, host, user);
  made->command_.push_back("exec env ANIMA_OVER_SSH=1 sh -c " +
                           base::quote_word(made->parcel_.command));
  made->host_ = Host::named(loop, host);
  made->host_->processes.push_back(made.get());
  made->host_->changed();
  return made;
}

std::unique_ptr<RemoteProcess> RemoteProcess::over_slurm(oni::Loop& loop, const Values& general,
                                                         const std::string& job_name, RemoteRun run,
                                                         Handlers handlers) {
  std::unique_ptr<RemoteProcess> made(new RemoteProcess(loop, std::move(run), std::move(handlers)));
  std::vector<std::string>& command = made->command_;
  command = {oni::find_program("srun"), "--nodes=1", "--ntasks=1", "--chdir=/",
             "--job-name=" + job_name};
  const std::vector<std::string> options = general.words("slurmOptions");
  // A step would otherwise take all the processors and memory that the allocation has on its node.
  if (std::getenv("SLURM_JOB_ID") != nullptr) {
    command.emplace_back("--exact");
    if (std::ranges::none_of(options, [](const auto& one) { return one.starts_with("--mem"); }))
      command.emplace_back("--mem=0");
  }
  command.insert(command.end(), options.begin(), options.end());
  command.insert(command.end(), {"/bin/sh", "-c", made->parcel_.command});
  made->spawn();
  return made;
}

void RemoteProcess::spawn() {
  stage_ = Stage::logging_in;
  login_lines_.clear();
  const auto on_line = [this](const std::string& line) {
    host_&& stage_ == Stage::logging_in ? keep_from_login(line) : handlers_.on_line(line);
  };
  // Killed before it has reached its controller, srun would leave its job running.
  const auto grace = host_ ? std::nullopt : std::optional(oni::Seconds(60));
  try {
    child_ = std::make_unique<oni::Child>(
        loop_,
        oni::Child::Options{.command = command_,
                            .folder = folder_,
                            .on_line = on_line,
                            .on_exit = [this](const std::string& failure) { exited(failure); },
                            .on_preamble = [this](const std::string& line) { return hear(line); },
                            .grace = grace});
  } catch (const std::runtime_error& error) {
    login_lines_ = {error.what()};
    timer_ = loop_.after(oni::Seconds(0), [this] { end("could not be started"); });
    return;
  }
  link_ = child_->take_link();
  if (!host_) return;
  timer_ = loop_.after(oni::Seconds(12), [this] {
    handlers_.on_line(
        "the login has not reached our command yet; does a start-up file wait there?");
    timer_ = loop_.after(oni::Seconds(48), [this] { end("was not started within a minute"); });
  });
}

/// Nothing is sent before our own shell asks for it, since a start-up file might read or run it.
bool RemoteProcess::hear(const std::string& line) {
  if (stage_ == Stage::logging_in && line.ends_with(logged_in_line)) {
    stage_ = Stage::uploading;
    timer_.reset();
    login_lines_.clear();
    link_->send_frames(std::move(parcel_.input));
    if (host_) host_->changed();
  } else if (stage_ == Stage::uploading && line.ends_with(ready_line)) {
    stage_ = Stage::running;
    handlers_.on_ready(std::move(link_));
    return true;
  } else if (!line.empty()) {
    keep_from_login(line);
  }
  return false;
}

void RemoteProcess::keep_from_login(const std::string& line) {
  if (login_lines_.size() == 30) login_lines_.erase(login_lines_.begin());
  login_lines_.push_back(line);
}

void RemoteProcess::exited(const std::string& failure) {
  if (stage_ == Stage::over || (stage_ == Stage::logging_in && host_ && tries_again())) return;
  const bool replaced = failure.empty() && stage_ != Stage::running;
  end(replaced ? "was not started: the login there runs something else" : failure);
}

/// Only the words of ssh tell a busy server from one that will never let us in.
bool RemoteProcess::tries_again() {
  const std::string said = base::join(login_lines_, "\n");
  const bool full = said.find("Session open refused") != said.npos;
  if (!full && !was_dropped(said)) return false;
  stage_ = Stage::waiting;
  timer_.reset();
  if (full) host_->most_sessions = std::max<std::size_t>(host_->sessions(), 1);
  if (!full || host_->sessions() == 0) {
    if (++drops_ > 7) return false;
    std::random_device random;
    const double pause = std::uniform_real_distribution(0.05, 0.1)(random) * (1 << drops_);
    timer_ = loop_.after(oni::Seconds(pause), [this] {
      timer_.reset();
      host_->changed();
    });
  }
  host_->changed();
  return true;
}

void RemoteProcess::end(const std::string& failure) {
  if (std::exchange(stage_, Stage::over) != Stage::running) {
    for (const std::string& line : login_lines_) handlers_.on_line(line);
  }
  timer_.reset();
  child_.reset();
  if (host_) host_->changed();
  handlers_.on_exit(failure);
}

std::string run_script(const Values& general, const std::string& host, const std::string& script,
                       const std::function<void(const std::string& line)>& on_line) {
  oni::Loop loop;
  std::string outcome;
  std::unique_ptr<oni::Link> input;
  const auto process = RemoteProcess::over_ssh(
      loop, general, host, general.text("defaultUserName"),
      {.program = "sh",
       .arguments = {"-c", script},
       .folder = std::filesystem::current_path(),
       .text_output = true},
      {.on_ready = [&](std::unique_ptr<oni::Link> link) { input = std::move(link); },
       .on_line = on_line,
       .on_exit =
           [&](const std::string& failure) {
             outcome = failure;
             loop.stop();
           }});
  loop.run();
  return outcome;
}

}  // namespace arranger
