#include "arranger/engine/node.hpp"

#include <cassert>

namespace arranger {

namespace {

const Message end_message{oni::Tick{oni::end_of_stream}};

}  // namespace

Node::Node(RunState& run_state, const Section& section, const OperatorType& node_type)
    : type(node_type),
      run_state_(run_state),
      values_(section, type.keys),
      gate_(run_state.options.paused && type.role == Role::generator ? Gate::shut : Gate::open) {}

void Node::run() {
  const auto is_unwanted = [](const Edge* edge) { return edge->to->is_over(); };
  if (!out.empty() && std::ranges::all_of(out, is_unwanted)) end();
  try {
    if (!idle_ && !operator_ && type.make) {
      enter(gate_ == Gate::shut ? State::paused : State::running);
      operator_ = type.make(*this);
    }
    if (!idle_ && operator_) operator_->work();
  } catch (const std::exception& error) {
    fail(error.what());
  } catch (...) {
    fail("its operator threw something that is no std::exception");
  }
  if (!idle_) return;
  operator_.reset();
  if (!over_) discard_input();
}

/// A failed node of a live run goes on taking its input, which it will need once it is mended.
void Node::discard_input() {
  for (std::size_t inlet = 0; inlet < in.size(); ++inlet) {
    while (peek(inlet) != nullptr) {
      if (oni::is_end(take(inlet).command)) return end();
    }
  }
}

void Node::control(const oni::Command& command) {
  if (type.role != Role::generator || over_) return;
  if (oni::is<oni::Stop>(command)) return end();
  if (oni::is<oni::Start>(command)) gate_ = Gate::open;
  if (oni::is<oni::Pause>(command)) gate_ = Gate::shut;
  if (idle_) return;
  if (state_ == State::running || state_ == State::paused)
    enter(gate_ == Gate::shut ? State::paused : State::running);
  if (operator_) operator_->control(command);
  wake();
}

void Node::step() {
  control(oni::Start{});
  if (type.role == Role::generator) gate_ = Gate::until_tick;
}

void Node::end() {
  if (over_) return;
  for (Edge* edge : out) push(*edge, end_message);
  over_ = idle_ = true;
  assert(type.role != Role::consumer || run_state_.consumers_left > 0);
  if (type.role == Role::consumer) --run_state_.consumers_left;
  if (state_ != State::failed) enter(State::done);
  for (const auto* edges : {&in, &class_edges}) {
    for (Edge* edge : *edges) edge->from->wake();
  }
  wake();
}

void Node::finish() {
  if (idle_) return;
  if (!is_live() || type.role != Role::generator) return end();
  send({oni::Rest{}});
  idle_ = true;
  wake();
}

void Node::fail(const std::string& why) {
  if (over_) return;
  run_state_.failed = true;
  if (type.role != Role::generator_class) send({oni::Report{values_.name() + ": error: " + why}});
  const bool can_be_mended = is_live() && type.role != Role::consumer;
  if (can_be_mended) send({oni::Rest{}});
  enter(State::failed, why);
  idle_ = true;
  can_be_mended ? wake() : end();
}

void Node::reconfigure(const Section& section) {
  if (over_) return;
  if (type.role == Role::consumer) {
    Section changed = values_.section();
    for (const Key& key : type.keys) {
      if (!key.live) continue;
      changed.erase(key.name);
      if (const Setting* setting = section.find(key.name)) changed.settings.push_back(*setting);
    }
    values_ = Values(std::move(changed), type.keys);
    if (operator_) operator_->keys_changed();
    return wake();
  }
  operator_.reset();
  values_ = Values(section, type.keys);
  idle_ = false;
  enter(State::running);
  for (Edge* edge : out) {
    if (type.role == Role::generator_class) {
      edge->to->reconfigure(edge->to->values_.section());
      continue;
    }
    std::vector<Scope> sent;
    sent.reserve(edge->scopes.size());
    for (const auto& entry : edge->scopes) sent.push_back(entry.first);
    for (const Scope one : sent) {
      if (one != nullptr || type.role == Role::generator) push(*edge, {oni::Clear{}, one});
    }
  }
  for (Edge* edge : in) edge->queue.rewind();
  wake();
}

void Node::enter(State state, const std::string& detail) {
  if (state == state_ && detail == detail_) return;
  state_ = state;
  detail_ = detail;
  if (run_state_.observer.on_state) run_state_.observer.on_state(values_.name(), state, detail);
}

void Node::log(const std::string& line) {
  if (run_state_.observer.on_log) run_state_.observer.on_log(values_.name(), line);
}

void Node::wait_for(const std::string& what) {
  const State otherwise = resting_              ? State::resting
                          : gate_ == Gate::shut ? State::paused
                                                : State::running;
  if (!idle_) enter(what.empty() ? otherwise : State::waiting, what);
}

void Node::rest() {
  if (!idle_) enter(State::resting);
}

/// Follows the stream that a node sends, or that a consumer takes.
void Node::notice(const oni::Command& command) {
  resting_ = oni::is<oni::Rest>(command);
  if (state_ == State::running || state_ == State::resting)
    enter(resting_ ? State::resting : State::running);
  if (!oni::is<oni::Tick>(command) || oni::is_end(command)) return;
  ++ticks_;
  if (gate_ == Gate::until_tick) control(oni::Pause{});
}

const Message* Node::peek(std::size_t inlet) {
  if (is_at_tick_limit()) return &end_message;
  const Message* message = in[inlet]->queue.peek();
  in[inlet]->starved = message == nullptr;
  return message;
}

Message Node::take(std::size_t inlet) {
  if (is_at_tick_limit()) return end_message;
  Edge& edge = *in[inlet];
  const bool was_full = edge.queue.full();
  Message message = edge.queue.take();
  if (was_full) edge.from->wake();
  if (type.role == Role::consumer) notice(message.command);
  return message;
}

std::vector<Reporter*> Node::classes() {
  std::vector<Reporter*> found;
  found.reserve(class_edges.size());
  for (const Edge* edge : class_edges) found.push_back(edge->from);
  return found;
}

bool Node::is_blocked() const {
  return std::ranges::any_of(
      out, [](const Edge* edge) { return edge->queue.full() && !edge->to->is_over(); });
}

bool Node::can_send() { return !idle_ && gate_ != Gate::shut && !is_blocked(); }

void Node::send(Message message) {
  if (idle_ || out.empty() || type.role == Role::generator_class) return;
  auto* params = std::get_if<oni::Params>(&message.command);
  if (params != nullptr && type.role == Role::generator) {
    params->owner = values_.name();
    if (run_state_.observer.on_params) run_state_.observer.on_params(*params);
  }
  notice(message.command);
  for (std::size_t i = 0; i + 1 < out.size(); ++i) push(*out[i], message);
  push(*out.back(), std::move(message));
}

void Node::push(Edge& edge, Message message) {
  assert(edge.from == this && !over_);
  if (edge.to->is_over()) return;
  Scope& longer = edge.scopes[message.scope];
  if (longer == nullptr) {
    const std::string own = message.scope != nullptr ? *message.scope : "";
    // What a generator gives as a scope tells its shards apart, and follows its name.
    longer = scope(type.role == Role::generator ? edge.suffix + own : own + edge.suffix);
  }
  // What an operator says on its own account has no names, and so no scope to extend.
  if (message.scope != nullptr || type.role == Role::generator) message.scope = longer;
  edge.queue.push(std::move(message));
  edge.starved = false;
  edge.to->wake();
}

void Node::send_upstream(const oni::Command& command) {
  const auto* change = std::get_if<oni::SetParam>(&command);
  if (change != nullptr && run_state_.observer.on_set_param)
    run_state_.observer.on_set_param(*change);
  std::unordered_set<Node*> seen;
  for (std::vector<Node*> open{this}; !open.empty();) {
    Node* node = open.back();
    open.pop_back();
    if (change == nullptr || change->owner == node->values_.name()) node->control(command);
    for (const Edge* edge : node->in) {
      if (seen.insert(edge->from).second) open.push_back(edge->from);
    }
  }
}

void Node::wake() {
  if (!std::exchange(scheduled, true)) run_state_.schedule(*this);
}

}  // namespace arranger
