#pragma once

#include <unordered_map>
#include <unordered_set>

#include "arranger/engine/engine.hpp"
#include "arranger/engine/queue.hpp"

namespace arranger {

class Node;

struct Edge {
  Node* from;
  Node* to;
  std::string name;
  std::string suffix;
  Queue queue;
  /// For each scope that the source has sent in, the same with the suffix.
  std::unordered_map<Scope, Scope> scopes;
  /// Whether the last look at it found nothing.
  bool starved = false;
};

/// What the nodes of a run share.
struct RunState {
  oni::Loop& loop;
  Values general;
  std::filesystem::path folder;
  RunOptions options;
  Observer observer;
  std::unordered_set<std::string> scopes;
  std::size_t consumers_left = 0;
  bool failed = false;
  /// Has Node::run() called soon.
  std::function<void(Node&)> schedule;
};

/// The engine's side of an operator: its ports, its state and its gate.
class Node final : public Context {
 public:
  Node(RunState& run_state, const Section& section, const OperatorType& node_type);

  /// Makes the operator if need be, and lets it work. Drops it once the node is over.
  void run();
  void control(const oni::Command& command);
  void step();
  /// Ends the node and its streams for good.
  void end();
  void reconfigure(const Section& section);
  bool is_over() const { return over_; }
  bool is_blocked() const;

  const Values& values() const override { return values_; }
  void log(const std::string& line) override;
  void wait_for(const std::string& what) override;
  void rest() override;
  void fail(const std::string& why) override;
  oni::Loop& loop() override { return run_state_.loop; }
  const Values& general() const override { return run_state_.general; }
  const std::filesystem::path& folder() const override { return run_state_.folder; }
  Scope scope(const std::string& text) override { return &*run_state_.scopes.insert(text).first; }
  bool is_live() const override { return run_state_.options.live; }
  bool is_watched() const override { return watched; }
  bool is_taken_by_part() const override { return taken_by_part; }
  bool has_tick_limit() const override { return run_state_.options.ticks.has_value(); }
  bool has_other_consumers() const override { return run_state_.consumers_left > 1; }
  std::size_t inlets() const override { return in.size(); }
  const std::string& stream_name(std::size_t inlet) const override { return in[inlet]->name; }
  const Message* peek(std::size_t inlet) override;
  Message take(std::size_t inlet) override;
  std::vector<Reporter*> classes() override;
  bool can_send() override;
  void send(Message message) override;
  void finish() override;
  void send_upstream(const oni::Command& command) override;
  void wake() override;

  const OperatorType& type;
  std::vector<Edge*> in;
  std::vector<Edge*> out;
  std::vector<Edge*> class_edges;
  bool watched = false;
  bool taken_by_part = false;
  bool scheduled = false;

 private:
  enum class Gate { open, until_tick, shut };

  void enter(State state, const std::string& detail = "");
  void notice(const oni::Command& command);
  void push(Edge& edge, Message message);
  void discard_input();
  bool is_at_tick_limit() const {
    return type.role == Role::consumer && ticks_ == run_state_.options.ticks;
  }

  RunState& run_state_;
  Values values_;
  std::unique_ptr<Operator> operator_;
  State state_ = State::waiting;
  std::string detail_;
  Gate gate_;
  std::uint64_t ticks_ = 0;
  /// The operator has finished or failed. In a live run the node outlasts that.
  bool idle_ = false;
  bool over_ = false;
  bool resting_ = false;
};

}  // namespace arranger
