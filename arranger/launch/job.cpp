#include "arranger/launch/job.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "arranger/launch/remote.hpp"
#include "base/text.hpp"
#include "oni/token.hpp"
#include "scene/formats/input.hpp"

namespace arranger {

namespace fs = std::filesystem;
using Launcher = Order::Launcher;

namespace {

std::string own_host_name() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::vector<std::string> arguments_of(const Order& order) {
  std::vector<std::string> arguments = order.files;
  arguments.insert(arguments.end(), order.arguments.begin(), order.arguments.end());
  return arguments;
}

}  // namespace

Job::Job(Context& context, Reporter& reporter, Order order, Handlers handlers)
    : context_(context),
      reporter_(reporter),
      order_(std::move(order)),
      handlers_(std::move(handlers)) {
  if (order_.is_ours() && order_.files.size() == 1) {
    const auto both = scene::with_partner(context.folder() / order_.files[0]);
    if (both.size() == 2)
      order_.files.push_back(
          fs::path(order_.files[0]).replace_filename(fs::path(both[1]).filename()));
  }
  if (order_.launcher == Launcher::local) {
    start();
    return;
  }
  reporter.wait_for(order_.launcher == Launcher::ssh ? order_.host : "a place in the cluster");
  for (const std::string& file : order_.files) inputs_.push_back(context.folder() / file);
  const fs::path script = order_.program;
  if (script.has_parent_path() && script.is_relative() && fs::exists(context.folder() / script)) {
    inputs_.push_back(context.folder() / script);
  }
  order_.is_ours() && fs::exists(oni::program_folder() / order_.program) ? list_inputs() : start();
}

/// Only the generator knows which other files its input refers to.
void Job::list_inputs() {
  std::vector<std::string> command = arguments_of(order_);
  command.insert(command.begin(), {oni::find_program(order_.program), "--inputs"});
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
  std::vector<std::string> command = arguments_of(order_);
  if (order_.tcp) listen();
  if (!order_.tcp) command.insert(command.end(), {"--out", "-"});
  std::string input;
  if (order_.launcher != Launcher::local) {
    command = remote_command(command, input);
  } else {
    command.insert(command.begin(), oni::find_program(order_.program, context_.folder()));
    if (order_.tcp)
      command.insert(command.end(), {"-h", "127.0.0.1", "-p", std::to_string(listener_->port())});
  }
  child_ = std::make_unique<oni::Child>(
      context_.loop(),
      oni::Child::Options{.command = command,
                          .folder = context_.folder(),
                          .text_output = order_.tcp,
                          .on_line = [this](const std::string& line) { log(line); },
                          .on_exit =
                              [this](const std::string& failure) {
                                exit_ = failure;
                                end_when_both_have();
                              }});
  lifeline_ = child_->take_link();
  lifeline_->send_frames(std::move(input));
  if (order_.tcp) return;
  lifeline_->send(oni::Hello{oni::protocol_version, "arranger"});
  adopt(std::move(lifeline_));
}

std::vector<std::string> Job::remote_command(const std::vector<std::string>& arguments,
                                             std::string& input) {
  const Values& general = context_.general();
  RemoteRun run{order_.program, arguments,    context_.folder(),
                inputs_,        std::nullopt, general.text("ownAddress"),
                token_};
  if (listener_) run.port = listener_->port();
  if (order_.launcher == Launcher::slurm && run.address.empty()) run.address = own_host_name();
  Parcel parcel = pack(run);
  input = std::move(parcel.input);
  if (order_.launcher == Launcher::ssh) {
    std::vector<std::string> command = ssh_command(general, order_.host, order_.user);
    command.push_back("exec env ANIMA_OVER_SSH=1 sh -c " + base::quote_word(parcel.command));
    return command;
  }
  std::vector<std::string> command{oni::find_program("srun"), "--nodes=1", "--ntasks=1",
                                   "--chdir=/", "--job-name=" + reporter_.values().name()};
  std::ranges::copy(general.words("slurmOptions"), std::back_inserter(command));
  command.insert(command.end(), {"sh", "-c", parcel.command});
  return command;
}

void Job::listen() {
  const bool local = order_.launcher == Launcher::local;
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
      fmt::format("{} has sent nothing for {} s; waiting for it", order_.program, seconds));
  return true;
}

void Job::receive(oni::Command&& command) {
  resting_ = oni::is<oni::Rest>(command);
  if (!std::exchange(heard_, true)) {
    reporter_.wait_for("");
    link_->hold(held_);
  }
  if (oni::is<oni::Hello>(command)) {
    greeted_ = true;
    for (const oni::Command& waiting : std::exchange(unsent_, {})) link_->send(waiting);
  } else if (oni::is_end(command)) {
    complete_ = true;
    if (order_.tcp) link_->finish();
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
  if (link_ && (greeted_ || !order_.tcp)) return link_->send(command);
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
  if (ending_ ? ending_->broken : !link_)
    grace_ = context_.loop().after(oni::Seconds(1), [this] { end(); });
}

void Job::end() {
  if (std::exchange(over_, true)) return;
  std::vector<std::string> causes;
  if (exit_ && !exit_->empty()) causes.push_back(*exit_);
  if (ending_ && ending_->broken) causes.push_back("lost its link: " + ending_->reason);
  if (causes.empty() && !link_) causes.emplace_back("ended without connecting");
  if (causes.empty() && greeted_ && !complete_)
    causes.emplace_back("hung up before the end of its stream");
  if (causes.empty()) return handlers_.on_end("");
  const std::string place = order_.launcher == Launcher::ssh && child_ ? " on " + order_.host : "";
  last_lines_.insert(last_lines_.begin(),
                     fmt::format("{}{} {}", order_.program, place, base::join(causes, " and ")));
  handlers_.on_end(base::join(last_lines_, "\n"));
}

}  // namespace arranger
