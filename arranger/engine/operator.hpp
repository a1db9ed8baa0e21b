#pragma once

#include "arranger/worksheet/catalogue.hpp"
#include "oni/commands.hpp"
#include "oni/loop.hpp"

/// All that an operator sees of the engine. Everything runs on the thread of one loop.
namespace arranger {

/// The way that a message has come, as ".S1.mod1". Its names are relative to that; only a consumer
/// joins the two. The engine keeps each text once, so scopes compare as pointers.
using Scope = const std::string*;

struct Message {
  oni::Command command;
  /// Null from a generator.
  Scope scope = nullptr;
  /// `modify` and `paint` commands that finish the making of an entity, and must stay with it.
  /// They let a batch be moved or painted without unpacking it.
  std::vector<oni::Command> riders;
};

/// Passes the command and its riders on with their full names.
void unfold(Message message, const std::function<void(oni::Command&&)>& sink);

/// A node that can be told how it fares.
class Reporter {
 public:
  virtual ~Reporter() = default;
  virtual const Values& values() const = 0;
  virtual void log(const std::string& line) = 0;
  /// What it is waiting for; "" when it runs again.
  virtual void wait_for(const std::string& what) = 0;
  /// For a generator class: none of its processes is running.
  virtual void rest() = 0;
  /// Ends the node's streams. The other branches go on.
  virtual void fail(const std::string& why) = 0;
};

class Context : public Reporter {
 public:
  virtual oni::Loop& loop() = 0;
  /// The `Arranger` section.
  virtual const Values& general() const = 0;
  virtual const std::filesystem::path& folder() const = 0;
  virtual Scope scope(const std::string& text) = 0;
  /// Whether a person may change things while it runs, so that streams rest and do not end.
  virtual bool is_live() const = 0;
  /// Whether a viewer is downstream, so that ticks should be paced.
  virtual bool is_watched() const = 0;
  /// Whether a combiner downstream takes one entity at a time, so that each part should be one.
  virtual bool is_taken_by_part() const { return false; }
  /// Whether the run ends after a set number of ticks.
  virtual bool has_tick_limit() const = 0;
  /// Whether another consumer would be held up along with this one.
  virtual bool has_other_consumers() const = 0;

  virtual std::size_t inlets() const = 0;
  virtual const std::string& stream_name(std::size_t inlet) const = 0;
  /// The next message, or null if there is none yet. The last is always the end of the stream.
  virtual const Message* peek(std::size_t inlet) = 0;
  /// Only after peek() has found one.
  virtual Message take(std::size_t inlet) = 0;
  /// The generator classes that are joined to it.
  virtual std::vector<Reporter*> classes() = 0;

  /// False while an outlet is full, and for a generator while it is paused. An operator should then
  /// stop sending soon; nothing is lost if it sends more.
  virtual bool can_send() = 0;
  /// To every outlet.
  virtual void send(Message message) = 0;
  /// The node has nothing more to do. Its streams end.
  virtual void finish() = 0;
  /// Sends control to the generators upstream.
  virtual void send_upstream(const oni::Command& command) = 0;
  /// Has Operator::work() called soon.
  virtual void wake() = 0;
};

/// One running node. It is made when the run starts, and again whenever its keys are changed; its
/// input is then played to it anew. What it throws fails the node.
class Operator {
 public:
  virtual ~Operator() = default;
  /// Does what can be done without waiting. Called at the start, and when a port is ready again.
  virtual void work() = 0;
  /// For a generator: start, pause, faster, slower or setParam.
  virtual void control(const oni::Command& /*command*/) {}
  /// For a consumer, which is never made again: a key that is `live` has a new value.
  virtual void keys_changed() {}
};

/// An operator that turns each message of one stream into any number of others.
class Modifier : public Operator {
 public:
  explicit Modifier(Context& context) : context_(context) {}
  void work() final;

 protected:
  /// Sees everything but the end of the stream.
  virtual void modify(Message message) = 0;
  Context& context() { return context_; }

 private:
  Context& context_;
};

/// The factory for an OperatorType.
template <class Type>
std::unique_ptr<Operator> make(Context& context) {
  return std::make_unique<Type>(context);
}

}  // namespace arranger

/// What a shared library of operators defines.
extern "C" void anima_add_operators_1(arranger::Catalogue& catalogue);
