#include <fmt/core.h>

#include <cassert>
#include <list>

#include "arranger/operators/operators.hpp"
#include "arranger/operators/wishes.hpp"
#include "scene/stream/definitions.hpp"

namespace arranger {
namespace {

/// A batch that is being sent member by member.
class Unpacking {
 public:
  /// Throws oni::BadMessage.
  explicit Unpacking(Message message) : message_(std::move(message)) {
    const auto& packed = std::get<oni::CreateMany>(message_.command);
    batch_ = scene::Definitions({}).batch("@cube", packed.layout, packed.data, packed.colours);
    compound_.name = packed.name;
    primitive_ = packed.primitive;
  }

  bool is_done() const { return compound_.entities.size() == batch_.size; }

  Message next_member() {
    assert(!is_done());
    const std::size_t index = compound_.entities.size();
    const std::string& name =
        compound_.entities.emplace_back(fmt::format("{}.{}", compound_.name, index));
    Message member{oni::Create{name, primitive_, scene::to_wire(batch_.placement(index))},
                   message_.scope};
    if (!batch_.colours.empty())
      member.riders.emplace_back(oni::Paint{name, scene::colour_name(batch_.colours[index])});
    return member;
  }

  Message compound() { return {std::move(compound_), message_.scope, std::move(message_.riders)}; }

 private:
  Message message_;
  scene::Batch batch_;
  std::string primitive_;
  oni::CreateComp compound_;
};

/// Gives its inlets turns. The types differ in what ends a turn.
class Combiner : public Operator {
 public:
  explicit Combiner(Context& context)
      : context_(context),
        by_object_(context.values().text("Type") == "waitForObject"),
        by_tick_(context.values().text("Type").starts_with("tickWise")),
        strict_(context.values().text("Type") == "tickWiseStrict"),
        tick_type_(std::uint32_t(context.values().number("TickType"))) {
    for (std::size_t i = 0; i < context.inlets(); ++i) inlets_.push_back({i});
    turn_ = inlets_.begin();
  }

  void work() override {
    for (std::size_t passed = 0; context_.can_send() && passed < inlets_.size();) {
      assert(turn_ != inlets_.end());
      if (turn_->batch) {
        send_member();
      } else if (context_.peek(turn_->number) != nullptr) {
        passed = 0;
        pass(context_.take(turn_->number));
      } else if (turn_->resting || !(by_object_ || by_tick_)) {
        ++passed;
        move_to(std::next(turn_));
      } else {
        return;
      }
    }
    if (inlets_.empty()) return context_.finish();
    if (!std::ranges::all_of(inlets_, &Inlet::resting) || !context_.can_send()) return;
    move_to(inlets_.end());
    if (!std::exchange(at_rest_, true)) context_.send({oni::Rest{}});
  }

 private:
  struct Inlet {
    std::size_t number;
    bool resting = false;
    std::optional<Unpacking> batch;
  };
  /// The messages of a bufferWise turn, so that no inlet can crowd the others out.
  static constexpr int longest_turn = 64;

  void pass(Message message) {
    const oni::Command& command = message.command;
    if (oni::is_end(command)) return move_to(inlets_.erase(turn_));
    turn_->resting = oni::is<oni::Rest>(command);
    if (turn_->resting) return;
    at_rest_ = false;
    if (context_.inlets() > 1) withdraw_camera(message.command);
    if (const auto* tick = std::get_if<oni::Tick>(&command); tick != nullptr && by_tick_) {
      if (strict_ ? tick->type != tick_type_ : tick->type < tick_type_) return;
      ticked_ = true;
      return move_to(std::next(turn_));
    }
    if (by_object_ && inlets_.size() > 1 && oni::is<oni::CreateMany>(command))
      return unpack(std::move(message));
    const bool ends_turn =
        by_object_ ? oni::is<oni::Create>(command) : !by_tick_ && ++taken_ == longest_turn;
    context_.send(std::move(message));
    if (ends_turn) move_to(std::next(turn_));
  }

  void unpack(Message message) {
    try {
      turn_->batch.emplace(std::move(message));
    } catch (const oni::BadMessage& error) {
      context_.log(fmt::format("warning: skipped a message: {}", error.what()));
    }
  }

  void send_member() {
    Unpacking& batch = *turn_->batch;
    const bool empty = batch.is_done();
    if (!empty) context_.send(batch.next_member());
    if (batch.is_done()) {
      context_.send(batch.compound());
      turn_->batch.reset();
    }
    if (!empty) move_to(std::next(turn_));
  }

  void move_to(std::list<Inlet>::iterator next) {
    taken_ = 0;
    turn_ = next == inlets_.end() ? inlets_.begin() : next;
    if (next == inlets_.end() && std::exchange(ticked_, false))
      context_.send({oni::Tick{tick_type_}});
  }

  Context& context_;
  bool by_object_;
  bool by_tick_;
  bool strict_;
  std::uint32_t tick_type_;
  std::list<Inlet> inlets_;
  std::list<Inlet>::iterator turn_;
  int taken_ = 0;
  bool ticked_ = false;
  bool at_rest_ = false;
};

}  // namespace

void add_combiner(Catalogue& catalogue) {
  catalogue.add(
      {"StreamCombiner",
       Role::combiner,
       "Merges several streams into one",
       {{.name = "Type",
         .type = Key::Type::choice,
         .fallback = "bufferWise",
         .help = "What ends the turn of an inlet",
         .choices = {"bufferWise", "waitForObject", "tickWise", "tickWiseStrict"}},
        {"TickType", Key::Type::integer, "0",
         "The type of tick that ends a turn, and that a round sends", 0, oni::end_of_stream - 1.0}},
       make<Combiner>});
}

}  // namespace arranger
