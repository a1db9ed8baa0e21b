#include "arranger/launch/viewer_connection.hpp"

#include <fmt/core.h>

#include "arranger/launch/remote.hpp"
#include "oni/greeting.hpp"

namespace arranger {

ViewerConnection::ViewerConnection(Context& context, Handlers handlers)
    : context_(context), handlers_(std::move(handlers)) {
  const Values& values = context.values();
  host_ = values.has("Hostname") ? values.text("Hostname")
                                 : context.general().text("defaultViewerHostName");
  port_ =
      values.has("Port") ? values.integer("Port") : context.general().integer("defaultViewerPort");
  if (values.flag("Launch") && (values.has("Via") || !oni::is_loopback(host_))) {
    context.log("warning: Launch starts a viewer on this host only, and is ignored");
  }
  if (values.has("Via") && host_.starts_with('@'))
    throw std::runtime_error("an announced viewer is reached directly, and not by Via");
  dial();
}

void ViewerConnection::finish() {
  if (std::exchange(finished_, true)) return;
  link_->send(oni::Tick{oni::end_of_stream});
  link_->finish();
}

void ViewerConnection::start_waiting() {
  const std::string where = oni::address_text(host_, port_);
  context_.wait_for("a viewer on " + where);
  if (deadline_ || context_.is_live()) return;
  const double seconds = context_.values().number("Timeout");
  deadline_ = context_.loop().after(oni::Seconds(seconds), [this, where, seconds] {
    context_.fail(fmt::format("no viewer on {} took the stream within {} s: {}", where, seconds,
                              !last_fault_.empty() ? last_fault_
                              : host_.starts_with('@')
                                  ? "'anima discover' lists those that are announced"
                                  : "start anima-viewer there, or set Launch = true"));
  });
}

void ViewerConnection::dial() {
  try {
    if (context_.values().has("Via")) return tunnel();
    attempt_ = oni::connect(
        context_.loop(),
        {.host = host_,
         .port = port_,
         .patience = oni::Seconds(1e8),
         .on_waiting =
             [this] {
               start_waiting();
               if (context_.values().flag("Launch") && oni::is_loopback(host_) && !launched_)
                 launch();
             },
         .on_connected = [this](std::unique_ptr<oni::Link> link) { adopt(std::move(link)); },
         .on_failed = [this](const std::string& why) { context_.fail(why); }});
  } catch (const std::runtime_error& error) {
    context_.fail(error.what());
  }
}

/// Only the exit status of ssh tells whether anybody was at the other end.
void ViewerConnection::tunnel() {
  const std::string via = context_.values().text("Via");
  const auto on_exit = [this, via](const std::string& failure) {
    const auto says = [this](std::string_view words) {
      return last_fault_.find(words) != std::string::npos;
    };
    if (failure.empty()) return lose(true, "it hung up; check that both have the same token");
    if (says("administratively prohibited")) {
      return context_.fail(fmt::format(
          "{} does not allow forwarding to {} (its sshd's AllowTcpForwarding or PermitOpen); start "
          "the viewer with --bind, and name it as Hostname in place of Via",
          via, oni::address_text(host_, port_)));
    }
    // The master of a shared connection keeps the reason to itself.
    if (says("Session open refused"))
      return lose(false,
                  "nobody listens there, or sshd does not allow forwarding (AllowTcpForwarding)");
    if (says("forwarding failed") || says("open failed"))
      return lose(false, "nobody listens there");
    if (was_dropped(last_fault_)) return lose(false, via + " is too busy for a login");
    context_.fail(fmt::format("ssh to {} {}\n{}", via, failure, last_fault_));
  };
  last_fault_.clear();
  ssh_ =
      std::make_unique<oni::Child>(
          context_.loop(),
          oni::Child::Options{.command = ssh_command(context_.general(), via,
                                                     context_.general().text("defaultUserName"),
                                                     {"-W", oni::address_text(host_, port_)}),
                              .folder = context_.folder(),
                              .on_line =
                                  [this](const std::string& line) {
                                    last_fault_ += line + '\n';
                                    if (last_fault_.size() > 2000)
                                      last_fault_.erase(0, last_fault_.size() - 2000);
                                  },
                              .on_exit = on_exit});
  attempt_ = context_.loop().after(oni::Seconds(0), [this] { adopt(ssh_->take_link()); });
}

/// The window stays when the run is over, and takes the next run too. Closing it ends this node.
void ViewerConnection::launch() {
  try {
    launched_ = std::make_unique<oni::Child>(
        context_.loop(),
        oni::Child::Options{
            .command = {oni::find_program("anima-viewer"), "-p", std::to_string(port_)},
            .folder = context_.folder(),
            .text_output = true,
            .detached = true,
            .on_line = [this](const std::string& line) { last_fault_ = line; },
            .on_exit =
                [this](const std::string& failure) {
                  failure.empty()
                      ? context_.finish()
                      : context_.fail(fmt::format("anima-viewer {}\n{}", failure, last_fault_));
                }});
  } catch (const std::runtime_error& error) {
    context_.fail(error.what());
  }
}

void ViewerConnection::adopt(std::unique_ptr<oni::Link> link) {
  // Anyone can announce a name that has become free.
  const std::string address = link->peer().substr(0, link->peer().rfind(':'));
  if (chosen_address_.empty()) chosen_address_ = address;
  if (host_.starts_with('@') && address != chosen_address_) {
    return context_.fail(
        fmt::format("{} was at {}, and is now at {}; run again if you mean that one", host_,
                    chosen_address_, address));
  }
  oni::Hello hello;
  try {
    hello = oni::greeting(context_.stream_name(0));
  } catch (const std::runtime_error& error) {
    return context_.fail(error.what());
  }
  link_ = std::move(link);
  finished_ = false;
  link_->start({.on_message =
                    [this](oni::Command&& command) {
                      if (oni::is_control(command)) context_.send_upstream(command);
                    },
                .on_end =
                    [this](const oni::Ending& ending) {
                      if (ssh_) return link_->finish();
                      lose(!ending.broken,
                           ending.reason + (oni::is_loopback(host_)
                                                ? ""
                                                : "; check that both have the same token"));
                    },
                .on_written = handlers_.on_written});
  if (ssh_) link_->offer_packing();
  link_->send(hello);
  // A link that is refused at once must not put off the deadline.
  attempt_ = context_.loop().after(oni::Seconds(ssh_ ? 2 : 0.3), [this] {
    deadline_.reset();
    settled_ = true;
    context_.wait_for("");
  });
  handlers_.on_connected();
}

void ViewerConnection::lose(bool clean, const std::string& why) {
  link_.reset();
  last_fault_ = why;
  if (std::exchange(settled_, false) && !(clean && finished_))
    context_.log("lost the viewer: " + why);
  handlers_.on_lost(clean && finished_);
  start_waiting();
  attempt_ = context_.loop().after(oni::Seconds(0.5), [this] { dial(); });
}

}  // namespace arranger
