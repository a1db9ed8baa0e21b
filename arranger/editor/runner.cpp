#include "arranger/editor/runner.hpp"

#include <utility>

namespace arranger::editor {

Runner::Runner() {
  delivery_.setSingleShot(true);
  delivery_.callOnTimeout([this] { deliver(); });
  redraw_.setSingleShot(true);
  redraw_.setInterval(30);
  redraw_.callOnTimeout([this] { on_change(); });
  meter_.setInterval(500);
  meter_.callOnTimeout([this] {
    post([this](Engine& engine) {
      report([this, traffic = engine.traffic()] { measure(traffic); });
    });
  });
}

Runner::~Runner() {
  if (!is_running()) return;
  stop();
  thread_.join();
}

void Runner::stop() {
  was_stopped_ = true;
  post([](Engine& engine) { engine.stop(); });
}

void Runner::abandon() {
  stop();
  was_abandoned_ = true;
  status = {};
}

void Runner::start(const Worksheet& sheet, const Catalogue& catalogue, bool paused) {
  status = {};
  traffic_.clear();
  was_stopped_ = was_abandoned_ = false;
  loop_ = std::make_unique<oni::Loop>();
  thread_ = std::thread([this, sheet, &catalogue, paused] { run(sheet, catalogue, paused); });
  meter_.start();
}

/// Whatever ends the run, the window and its unsaved work stay.
void Runner::run(const Worksheet& sheet, const Catalogue& catalogue, bool paused) {
  std::optional<std::string> failure;
  try {
    engine_ = std::make_unique<Engine>(*loop_, sheet, catalogue,
                                       RunOptions{.live = true, .paused = paused}, observer());
    loop_->run();
  } catch (const std::exception& error) {
    engine_.reset();  // First, since memory may have run out.
    failure = error.what();
  } catch (...) {
    failure = "an operator threw something that is no std::exception";
  }
  engine_.reset();
  report([this, sheet, failure] {
    thread_.join();
    meter_.stop();
    status.rates.clear();
    for (const Section& section : sheet.sections) {
      if (!failure || !section.is_node()) continue;
      RunStatus::Node& node = status.nodes[section.name];
      if (node.state == State::done || node.state == State::failed) continue;
      node.state = State::failed;
      node.detail = "the run broke off: " + *failure;
    }
  });
}

Observer Runner::observer() {
  const auto on_state = [this](const std::string& node, State state, const std::string& detail) {
    report([this, node, state, detail] {
      status.nodes[node].state = state;
      status.nodes[node].detail = detail;
      if (!meter_.isActive()) meter_.start();
    });
  };
  const auto on_log = [this](const std::string& node, const std::string& line) {
    report([this, node, line] {
      auto& log = status.nodes[node].log;
      log.push_back(line);
      if (log.size() > 200) log.pop_front();
    });
  };
  return {on_state, on_log,
          [this](const oni::Params& params) {
            report([this, params] {
              status.nodes[params.owner].params = params;
              status.nodes[params.owner].params_pending = false;
            });
          },
          [this](const oni::SetParam& change) {
            report([this, change] {
              if (!was_abandoned_) on_set_param(change);
            });
          },
          [this](bool) { loop_->stop(); }};
}

void Runner::post(std::function<void(Engine&)> action) {
  if (is_running()) loop_->post([this, action = std::move(action)] { action(*engine_); });
}

void Runner::report(std::function<void()> change) {
  const std::lock_guard lock(mutex_);
  if (changes_.empty()) QMetaObject::invokeMethod(&delivery_, "start", Qt::QueuedConnection);
  changes_.push_back(std::move(change));
}

void Runner::deliver() {
  std::unique_lock lock(mutex_);
  const auto changes = std::exchange(changes_, {});
  lock.unlock();
  for (const auto& change : changes) change();
  if (was_abandoned_) status = {};
  if (!redraw_.isActive()) redraw_.start();
}

void Runner::measure(const std::map<std::string, std::uint64_t>& traffic) {
  const bool busy = std::ranges::any_of(
      status.nodes, [](const auto& entry) { return entry.second.state == State::running; });
  if (traffic == traffic_ && !busy) meter_.stop();
  for (const auto& [name, bytes] : traffic)
    status.rates[name] = double(bytes - traffic_[name]) * 1000 / meter_.interval();
  traffic_ = traffic;
}

}  // namespace arranger::editor
