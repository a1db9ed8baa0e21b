#pragma once

#include <boost/container/small_vector.hpp>

#include "generators/collage/eisen/script.hpp"
#include "generators/kit/key.hpp"

/// Which rules a script calls, apart from what they draw. Structure Synth works breadth first. We
/// work depth first, and each call knows its generation.
namespace collage::eisen {

/// How often each alternative with a `maxdepth` has run on the way to a call. It is quick to copy.
class Counts {
 public:
  int operator[](std::size_t counter) const {
    if (counter < first_.size()) return first_[counter];
    counter -= first_.size();
    return more_ && counter < more_->size() ? (*more_)[counter] : 0;
  }
  void set(std::size_t counter, int count);

 private:
  std::array<int, 4> first_{};
  std::shared_ptr<const std::vector<int>> more_;
};

/// All that the choices of rules below it depend on.
struct Call {
  std::uint32_t rule = 0;
  int generation = 1;
  kit::Random random;
  Counts counts;
};

/// What a rule, or any rule that it reaches, depends on.
struct Traits {
  bool random = false;
  /// It has parts that keep their proportions, however their box is stretched.
  bool round = false;
  bool meshes = false;
  /// Calls that it makes, up to a limit. Sharing a handful costs more than it saves.
  double calls = 0;
  bool operator==(const Traits&) const = default;
};

double copies_of(const Action& action);

class Calls {
 public:
  Calls(const Script& script, const kit::Session& session);

  Call start() const { return {.random = seed_}; }
  const Traits& traits(std::size_t rule) const { return traits_[rule]; }
  bool is_primitive(std::size_t rule) const {
    return script_.rules[rule].kind != Rule::Kind::custom;
  }
  bool is_worth_sharing(std::size_t rule) const {
    return !traits_[rule].random && traits_[rule].calls >= calls_worth_sharing;
  }
  kit::Key key(const Call& call) const;

  /// Whether the script has a `minsize` or a `maxsize`, and whether a box is within them.
  bool has_sizes() const { return script_.min_size > 0 || script_.max_size > 0; }
  bool fits(const scene::Mat3& world_from_box) const {
    const double size = world_from_box.rowwise().sum().norm();
    return size >= script_.min_size && (script_.max_size <= 0 || size <= script_.max_size);
  }
  /// Adds the proportions of a box, and its size if that counts.
  void add_box(kit::Key& key, const scene::Mat3& world_from_box) const;

  /// Chooses what runs, and counts it in the call. A retiring rule hands over within its
  /// generation. Null if nothing runs, or the call has become that of a primitive.
  const Alternative* choose(Call& call) const {
    kit::Random chance = script_.sync_random ? seed_.at(call.generation) : call.random;
    // A ring of retiring rules gives up in the end.
    for (std::size_t handovers = 0; !is_primitive(call.rule); ++handovers) {
      const auto& alternatives = script_.rules[call.rule].alternatives;
      const Alternative& chosen = alternatives[chance.choose(
          alternatives, [](const Alternative& one) { return one.weight; })];
      if (!chosen.max_depth) return &chosen;
      const int count = call.counts[chosen.counter];
      const bool runs = count < std::max(*chosen.max_depth, 1);
      call.counts.set(chosen.counter, runs ? count + 1 : 0);
      if (runs) return &chosen;
      if (!chosen.successor || handovers == 2 * script_.counters) break;
      call.rule = std::uint32_t(*chosen.successor);
    }
    return nullptr;
  }

  /// The call that an action makes, as the one of that number among all that its parent makes.
  Call next(const Call& parent, const Action& action, std::uint64_t number) const {
    return {std::uint32_t(action.rule), parent.generation + 1,
            action.reseeds ? seed_.at(0) : parent.random.at(number), parent.counts};
  }

 private:
  static constexpr double calls_worth_sharing = 12;

  const Script& script_;
  std::vector<Traits> traits_;
  kit::Random seed_;
};

/// Visits what the action's loops make of a value, for each copy in turn. It works like an
/// odometer, whose wheels hold the value after each loop.
template <class Value, class Turn, class Visit>
void for_each_copy(const Action& action, const Value& start, const Turn& turn, const Visit& visit) {
  const std::vector<Action::Loop>& loops = action.loops;
  if (loops.empty()) return visit(start);
  if (loops.size() == 1 && loops[0].count == 1) return visit(turn(start, loops[0].step));
  struct Wheel {
    Value value;
    int turns;
  };
  boost::container::small_vector<Wheel, 4> wheels(loops.size(), boost::container::default_init);
  wheels[0] = {start, 0};
  for (std::size_t i = 0;;) {
    wheels[i] = {turn(wheels[i].value, loops[i].step), wheels[i].turns + 1};
    if (i + 1 < loops.size()) {
      wheels[i + 1] = {wheels[i].value, 0};
      ++i;
      continue;
    }
    visit(wheels[i].value);
    for (; wheels[i].turns == loops[i].count; --i) {
      if (i == 0) return;
    }
  }
}

/// Visits the frame of each copy.
template <class Visit>
void for_each_frame(const Action& action, const Visit& visit) {
  const auto turn = [](const Affine& frame, const Step& step) {
    return kit::compose(frame, step.transform);
  };
  for_each_copy(action, Affine::Identity(), turn, visit);
}

/// The generation, up to `most`, in which the script ends or reaches its `maxobjects`.
int last_generation(const Script& script, int most, kit::Session& session);

/// At least the calls that the script can make. Without limit if a rule can reach itself.
double most_calls(const Script& script);

}  // namespace collage::eisen
