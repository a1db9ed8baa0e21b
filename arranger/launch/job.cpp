#include "arranger/launch/job.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "arranger/launch/remote_process.hpp"
#include "base/text.hpp"
#include "oni/token.hpp"
#include "scene/formats/input.hpp"

namespace arranger {

namespace fs = std::filesystem;
using Launcher = JobSpec::Launcher;

namespace {

std::string own_host_name() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::vector<std::string> arguments_of(const JobSpec& spec) {
  std::vector<std::string> arguments = spec.files;
  arguments.insert(arguments.end(), spec.arguments.begin(), spec.arguments.end());
  return arguments;
}

}  // namespace

Job::Job(Context& context, Reporter& reporter, JobSpec spec, Handlers handlers)
    : context_(context),
      reporter_(reporter),
      spec_(std::move(spec)),
      handlers_(std::move(handlers)) {
  if (spec_.is_ours() && spec_.files.size() == 1) {
    const auto both = scene::with_partner(context.folder() / spec_.files[0]);
    if (both.size() == 2)
      spec_.files.push_back(
          fs::path(spec_.files[0]).replace_filename(fs::path(both[1]).filename()));
  }
  if (spec_.launcher == Launcher::local) {
    start();
    return;
  }
  reporter.wait_for(spec_.launcher == Launcher::ssh ? spec_.host : "a place in the cluster");
  for (const std::string& file : spec_.files) inputs_.push_back(context.folder() / file);
  const fs::path script = spec_.program;
  if (script.has_parent_path() && script.is_relative() && fs::exists(context.folder() / script)) {
    inputs_.push_back(context.folder() / script);
  }
  spec_.is_ours() && fs::exists(oni::program_folder() / spec_.program) ? list_inputs() : start();
}

Job::~Job() = default;

/// Only the generator knows which other files its input refers to.
void Job::list_inputs() {
  std::vector<std::string> command = arguments_of(spec_);
  command.insert(command.begin(), {oni::find_program(spec_.program), "--inputs"});
  const auto on_line = [this](const std::string& line) {
    std::error_code ignored;
    if (!line.starts_with('/') || !fs::is_regular_file(line, ignored)) return log(line);
    if (std::ranges::count(inputs_, fs::path(line)) == 0) inputs_.emplace_back(line);
  };
  const auto on_exit = [this](const std::string& failure) {
    try {
      if (failure.empty()) return start();
      exit_ = failure;
      end();
    } catch (const std::exception& error) {
      handlers_.on_end(error.what());
    }
  };
  lister_ =
      std::make_unique<oni::Child>(context_.loop(), oni::Child::Options{.command = command,
                                                                        .folder = context_.folder(),
                                                                        .text_output = true,
                                                                        .on_line = on_line,
                                                                        .on_exit = on_exit});
}

void Job::start() {
  last_lines_.clear();
  std::vector<std::string> command = arguments_of(spec_);
  if (spec_.tcp) listen();
  if (!spec_.tcp) command.insert(command.end(), {"--out", "-"});
  if (spec_.launcher != Launcher::local) return start_remote(std::move(command));
  command.insert(command.begin(), oni::find_program(spec_.program, context_.folder()));
  if (spec_.tcp)
    command.insert(command.end(), {"-h", "127.0.0.1", "-p", std::to_string(listener_->port())});
  child_ = std::make_unique<oni::Child>(
      context_.loop(),
      oni::Child::Options{.command = command,
                          .folder = context_.folder(),
                          .text_output = spec_.tcp,
                          .on_line = [this](const std::string& line) { log(line); },
                          .on_exit = [this](const std::string& failure) { exited(failure); }});
  take_pipes(child_->take_link());
}

void Job::start_remote(std::vector<std::string> arguments) {
  const Values& general = context_.general();
  RemoteRun run{.program = spec_.program,
                .arguments = std::move(arguments),
                .folder = context_.folder(),
                .inputs = inputs_,
                .address = general.text("ownAddress"),
                .token = token_,
                .text_output = spec_.tcp,
                .names_version = spec_.is_ours()};
  if (listener_) run.port = listener_->port();
  if (spec_.launcher == Launcher::slurm && run.address.empty()) run.address = own_host_name();
  const RemoteProcess::Handlers handlers{
      .on_ready = [this](std::unique_ptr<oni::Link> pipes) { take_pipes(std::move(pipes)); },
      .on_line = [this](const std::string& line) { log(line); },
      .on_exit = [this](const std::string& failure) { exited(failure); },
      .on_queued = handlers_.on_queued};
  oni::Loop& loop = context_.loop();
  remote_ =
      spec_.launcher == Launcher::ssh
          ? RemoteProcess::over_ssh(loop, general, spec_.host, spec_.user, run, handlers)
          : RemoteProcess::over_slurm(loop, general, reporter_.values().name(), run, handlers);
}

void Job::take_pipes(std::unique_ptr<oni::Link> pipes) {
  standard_input_ = std::move(pipes);
  if (spec_.tcp) return;
  // Another program may hand its input to one of ours, and read that one's output itself.
  if (remote_ && spec_.is_ours()) standard_input_->offer_packing();
  standard_input_->send(oni::Hello{oni::protocol_version, "arranger"});
  for (const oni::Command& waiting : std::exchange(unsent_, {})) standard_input_->send(waiting);
  adopt(std::move(standard_input_));
}

void Job::exited(const std::string& failure) {
  exit_ = failure;
  end_when_both_have();
}

/// ssh itself ends with 255, and a host that shuts down first kills what runs on it.
bool Job::has_lost_its_host() const {
  if (spec_.launcher != Launcher::ssh || !remote_) return false;
  if (!exit_ || (!link_ && !standard_input_)) return true;
  return exit_->ends_with(" 255") || exit_->ends_with(" 137") || exit_->ends_with(" 143");
}

void Job::listen() {
  const bool local = spec_.launcher == Launcher::local;
  if (!local) token_ = oni::new_token();
  const auto accept = [this](std::unique_ptr<oni::Link> link,
                             const std::optional<oni::Hello>& hello) {
    adopt(std::move(link));
    if (hello) receive(*hello);
    listener_.reset();
  };
  const auto refuse = [this](const std::string& why) { reporter_.log(why); };
  const int first = context_.general().integer("defaultPort");
  const std::string address = local                              ? "127.0.0.1"
                              : fs::exists("/proc/net/if_inet6") ? "::"
                                                                 : "0.0.0.0";
  for (int port = first; !listener_; ++port) {
    try {
      listener_.emplace(context_.loop(), oni::Listener::Options{address, port, token_}, accept,
                        refuse);
    } catch (const std::runtime_error&) {
      if (first == 0 || port == std::min(first + 1000, 65535)) throw;
    }
  }
}

void Job::adopt(std::unique_ptr<oni::Link> link) {
  link_ = std::move(link);
  grace_.reset();
  link_->decode_on_threads();
  link_->hold(held_ && heard_);
  link_->start({.on_message = [this](oni::Command&& command) { receive(std::move(command)); },
                .on_bad_message =
                    [this](const std::string& what) {
                      reporter_.log("warning: skipped a message: " + what);
                    },
                .on_end =
                    [this](const oni::Ending& ending) {
                      ending_ = ending;
                      link_->finish();
                      end_when_both_have();
                    },
                .on_caught_up = [this] { silence_.restart(); }});
}

bool Job::tell_of_silence(int seconds) {
  if (!heard_ || held_ || paused_ || resting_ || complete_ || ending_) return false;
  reporter_.log(
      fmt::format("{} has sent nothing for {} s; waiting for it", spec_.program, seconds));
  return true;
}

void Job::receive(oni::Command&& command) {
  if (over_) return;
  resting_ = oni::is<oni::Rest>(command);
  if (!std::exchange(heard_, true)) {
    reporter_.wait_for("");
    link_->hold(held_);
  }
  if (const auto* hello = std::get_if<oni::Hello>(&command)) {
    if (remote_ && hello->version != oni::protocol_version) {
      exit_ = fmt::format("speaks version {} of ONI, and this AnimaLab version {}", hello->version,
                          oni::protocol_version);
      return end();
    }
    greeted_ = true;
    for (const oni::Command& waiting : std::exchange(unsent_, {})) link_->send(waiting);
  } else if (oni::is_end(command)) {
    complete_ = true;
    if (spec_.tcp) link_->finish();
  } else if (!oni::is_control(command) && !complete_) {
    handlers_.on_message(std::move(command));
  }
}

void Job::hold(bool held) {
  held_ = held;
  if (link_ && heard_) link_->hold(held);
}

void Job::control(const oni::Command& command) {
  if (oni::is<oni::Pause, oni::Start>(command)) paused_ = oni::is<oni::Pause>(command);
  silence_.restart();
  if (link_ && (greeted_ || !spec_.tcp)) return link_->send(command);
  if (unsent_.size() < 1000) unsent_.push_back(command);
}

void Job::log(const std::string& line) {
  reporter_.log(line);
  if (last_lines_.size() == 4) last_lines_.erase(last_lines_.begin());
  last_lines_.push_back(line);
}

/// The process and its link end in either order. Where the other may never follow, it gets a
/// moment.
void Job::end_when_both_have() {
  if (exit_ && ending_) return end();
  if (ending_ ? ending_->broken && !(complete_ && remote_) : !link_)
    grace_ = context_.loop().after(oni::Seconds(1), [this] { end(); });
}

void Job::end() {
  if (std::exchange(over_, true)) return;
  std::vector<std::string> causes;
  if (exit_ && !exit_->empty()) causes.push_back(*exit_);
  // What a logout prints after the end of the stream is no frame, and no fault.
  if (ending_ && ending_->broken && !(complete_ && remote_))
    causes.push_back("lost its link: " + ending_->reason);
  if (causes.empty() && !link_) causes.emplace_back("ended without connecting");
  if (causes.empty() && greeted_ && !complete_)
    causes.emplace_back("hung up before the end of its stream");
  if (causes.empty()) return handlers_.on_end("");
  const std::string place = spec_.launcher == Launcher::ssh && remote_ ? " on " + spec_.host : "";
  last_lines_.insert(last_lines_.begin(),
                     fmt::format("{}{} {}", spec_.program, place, base::join(causes, " and ")));
  handlers_.on_end(base::join(last_lines_, "\n"));
}

}  // namespace arranger
