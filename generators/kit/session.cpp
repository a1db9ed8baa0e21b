#include "generators/kit/session.hpp"

#include "base/text.hpp"
#include "base/workers.hpp"
#include "generators/kit/watcher.hpp"
#include "grammars/source.hpp"

namespace kit {

using base::UsageError;

Session::Session(Options given, std::string kind)
    : Session(std::move(given), std::move(kind), nullptr) {}

Session::Session(Options given, std::string kind, oni::Sink sink)
    : options(std::move(given)), kind_(std::move(kind)), sink_(std::move(sink)) {
  reset();
}

void Session::reset() {
  const auto sink = [this](const oni::Command& command) {
    send(command);
    if (expected_parts_ > 0) progress(double(batcher_->placed() / expected_parts_));
  };
  shapes = Shapes();
  batcher_.emplace(shapes, sink, options.flat, options.max_parts);
  expected_parts_ = 0;
  begun_ = false;
}

std::filesystem::path Session::file(const std::vector<std::string>& extensions) const {
  const std::string expected = base::join(extensions, " or ");
  if (options.files.size() != 1) {
    throw UsageError(
        fmt::format("{} files given, expected one: {}", options.files.size(), expected));
  }
  if (std::ranges::count(extensions, grammars::extension_of(options.files[0])) == 0) {
    throw UsageError(fmt::format("cannot read {}: expected {}", options.files[0], expected));
  }
  return options.files[0];
}

void Session::refuse_shards(std::string_view reason) const {
  if (options.shards > 1)
    throw UsageError(fmt::format("--shard: this work cannot be split, because {}", reason));
}

base::Workers& Session::workers() {
  if (!workers_) workers_ = std::make_shared<base::Workers>(options.threads);
  return *workers_;
}

Destination& Session::destination() {
  if (destination_) return *destination_;
  if (options.inputs) throw Stopped();
  const std::string name =
      options.files.empty() ? kind_ : std::filesystem::path(options.files[0]).filename().string();
  // The rate is set first, since the receiver may change it as soon as it is connected.
  pacer_.set_rate(options.rate.value_or(default_rate_));
  destination_.emplace(options, grammars::to_utf8(options.stream.empty() ? name : options.stream),
                       pacer_, sink_);
  if (!destination_->is_live()) pacer_.set_rate(0);
  return *destination_;
}

/// The last scene stays until the next has something to send, and so outlasts a faulty file.
void Session::begin() {
  // A constant that was set may since have been taken out of the file.
  if (!again_) settings.check();
  begun_ = true;
  if (destination_) destination_->send(oni::Clear{});
  if (options.watch) destination().send(oni::Params{"", options.command, settings.announced()});
}

void Session::send(const oni::Command& command) {
  checkpoint();
  if (!begun_) begin();
  if (const auto* view = std::get_if<oni::View>(&command))
    return scene::send_view(*view, [this](const oni::Command& one) { destination().send(one); });
  destination().send(command);
}

void Session::wish(const std::string& key, const std::string& value) {
  send(oni::View{.wishes = {key + '=' + value}});
}

bool Session::is_live() {
  if (!begun_) begin();
  return destination().is_live();
}

void Session::tick() {
  batcher_->flush();
  send(oni::Tick{});
  pacer_.wait_for_tick();
}

void Session::show_steps(int depth, const std::function<void(int)>& derive) {
  if (options.inputs) throw Stopped();
  for (int step = options.grow ? 0 : depth; step <= depth; ++step) {
    if (options.grow && !steps_wanted_) pacer_.wait_for_tick();
    batcher_->destroy_all();
    derive(step);
    batcher_->flush();
    send(oni::Tick{});
  }
  if (batcher_->is_empty() && options.shards == 1) base::tell("warning: the scene has no parts");
}

void Session::show(const std::function<void()>& derive) {
  show_steps(0, [&](int) { derive(); });
}

void Session::progress(double fraction) {
  checkpoint();
  if (bar_.update(fraction) && destination_)
    destination_->send(oni::Progress{std::clamp(fraction, 0.0, 1.0)});
}

void Session::derive_once(const std::function<void(Session&)>& body) {
  std::string fault;
  try {
    body(*this);
  } catch (const oni::LinkError&) {
    throw;
  } catch (const grammars::SourceError& error) {
    fault = error.what();
  } catch (const std::runtime_error& error) {
    if (!again_) throw;
    fault = fmt::format("error: {}", error.what());
  }
  bar_.clear();
  if (!fault.empty()) base::tell(fault);
  if (destination().has_receiver()) {
    if (!fault.empty()) destination_->send(oni::Report{grammars::to_utf8(fault)});
    return destination_->send(oni::Rest{});
  }
  if (fault.empty()) destination_->finish(stats);
  std::fflush(stdout);
  destination_.reset();
}

void Session::watch(const std::function<void(Session&)>& body) {
  Watcher watcher([this] { pacer_.restart(); });
  const grammars::ReadObserver observer(
      [&](const std::filesystem::path& path) { watcher.add(path); });
  pacer_.allow_restarts();
  while (true) {
    try {
      derive_once(body);
      pacer_.wait_for_restart();
    } catch (const Restarted& restart) {
      settings.start_over(restart.changes);
      for (const oni::SetParam& change : restart.changes) {
        if (change.key == "@grow") steps_wanted_ = change.value == "true";
      }
    }
    if (destination_ && !destination_->has_receiver()) destination_.reset();
    options.grow = steps_wanted_.value_or(options.grow && !begun_);
    again_ = true;
    reset();
  }
}

void Session::run(const std::function<void(Session&)>& body) {
  try {
    try {
      options.watch ? watch(body) : body(*this);
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the stream just ends early.
    }
    bar_.clear();
    if (destination_) destination_->finish(stats);
  } catch (const oni::LinkError&) {
    if (!destination_ || !destination_->was_told_to_stop()) throw;
  }
}

}  // namespace kit
