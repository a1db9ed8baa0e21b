#include <boost/container/small_vector.hpp>

#include "generators/collage/eisen/step.hpp"
#include "generators/collage/eisen/strokes.hpp"
#include "generators/kit/deriver.hpp"
#include "scene/geometry/decompose.hpp"
#include "scene/geometry/shapes.hpp"
#include "scene/stream/stream.hpp"

namespace collage::eisen {
namespace {

using kit::Placed;
using scene::Mat3;
using scene::Vec3;

/// What a rule, or any rule that it reaches, depends on.
struct Traits {
  bool random = false;
  /// It has parts that keep their proportions, however their box is stretched.
  bool round = false;
  bool meshes = false;
  /// Calls that it makes, up to a limit. Sharing a handful costs more than it saves.
  double calls = 0;
};
constexpr double calls_worth_sharing = 12;

double copies_of(const Action& action) {
  double copies = 1;
  for (const Action::Loop& loop : action.loops) copies *= loop.count;
  return copies;
}

std::vector<Traits> find_traits(const Script& script) {
  std::vector<Traits> traits(script.rules.size());
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t number = traits.size(); number-- > 0;) {
      const Rule& rule = script.rules[number];
      Traits own{rule.alternatives.size() > 1, rule.kind == Rule::Kind::sphere || rule.is_stroke(),
                 rule.kind == Rule::Kind::mesh};
      const auto call = [&](std::size_t other, double copies) {
        const Traits& inner = traits[other];
        own = {own.random || inner.random, own.round || inner.round, own.meshes || inner.meshes,
               std::min(calls_worth_sharing, own.calls + copies * (1 + inner.calls))};
      };
      for (const Alternative& alternative : rule.alternatives) {
        if (alternative.successor) call(*alternative.successor, 1);
        for (const Action& action : alternative.actions) {
          for (const Action::Loop& loop : action.loops) own.random = own.random || loop.step.random;
          call(action.rule, copies_of(action));
        }
      }
      const Traits old = std::exchange(traits[number], own);
      changed = changed || old.random != own.random || old.round != own.round ||
                old.meshes != own.meshes || old.calls != own.calls;
    }
  }
  return traits;
}

/// At least the calls that the script can make. Without limit if a rule can reach itself.
double most_calls(const Script& script) {
  std::vector<double> most(script.rules.size());
  for (std::size_t round = 0; round <= std::min<std::size_t>(most.size(), 100); ++round) {
    const std::vector<double> before = most;
    for (std::size_t number = 0; number < most.size(); ++number) {
      for (const Alternative& alternative : script.rules[number].alternatives) {
        double calls = alternative.successor ? 1 + most[*alternative.successor] : 0;
        for (const Action& action : alternative.actions)
          calls += copies_of(action) * (1 + most[action.rule]);
        most[number] = std::max(most[number], calls);
      }
    }
    if (most == before) return most[0];
  }
  return INFINITY;
}

/// Structure Synth works breadth first. We work depth first, and each state knows its generation.
class Rules {
 public:
  struct State {
    Hsv colour{0, 1, 1, 1};
    std::uint32_t rule = 0;
    int generation = 1;
    /// What `mesh` draws here: the tube from the frame before.
    kit::ShapeId tube = kit::nothing;
    kit::Random random;
    /// The linear map to the world, kept up only where sizes, spheres or strokes need it.
    Mat3 linear = Mat3::Identity();
    /// How often each alternative with a `maxdepth` has run on the way here.
    boost::container::small_vector<int, 4> counts;
  };

  Rules(const Script& script, kit::Session& session)
      : script_(script),
        session_(session),
        traits_(find_traits(script)),
        sized_(script.min_size > 0 || script.max_size > 0),
        seed_(session.random().at(std::uint64_t(script.seed))) {}

  State start() const {
    State state{.random = seed_};
    state.counts.resize(script_.counters);
    return state;
  }

  /// Counts generation by generation until `maxobjects` or the end is reached. Equal states are
  /// counted together, so this is as cheap as the shape graph.
  int last_generation(int most) {
    std::vector<std::pair<State, double>> now{{start(), 1}};
    std::vector<std::pair<State, double>> next;
    double objects = 0;
    double arriving = 0;
    int generation = 0;
    for (double pending = 1;
         generation < most && pending > 0 && std::max(objects, pending) < script_.max_objects;
         ++generation) {
      std::unordered_map<std::string, std::size_t> known;
      objects += std::exchange(arriving, 0);
      pending = 0;
      for (const auto& entry : now) {
        session_.checkpoint();
        const double copies = entry.second;
        apply(
            entry.first, [&](const State&) { objects += copies; },
            [&](State&& call, const Affine&) {
              pending += copies;
              if (!fits(call)) return;
              if (is_primitive(call)) {
                arriving += copies;
                return;
              }
              const std::size_t place =
                  is_shareable(call) ? known.try_emplace(key(call).bytes, next.size()).first->second
                                     : next.size();
              if (place == next.size()) next.emplace_back(std::move(call), 0);
              next[place].second += copies;
            });
      }
      now.swap(next);
      next.clear();
    }
    return generation;
  }

  bool is_shareable(const State& state) const {
    const Traits& traits = traits_[state.rule];
    return !traits.random && traits.calls >= calls_worth_sharing && !counts_parts();
  }

  kit::Key key(const State& state) const {
    kit::Key key;
    key.add(state.rule).add(state.generation).add(state.tube).add_all(state.counts);
    for (const float part : state.colour) key.add(std::bit_cast<std::uint32_t>(part));
    if (!sized_ && !traits_[state.rule].round) return key;
    const Mat3 metric = state.linear.transpose() * state.linear;
    const double scale = std::max(metric.trace(), 1e-300);
    const Mat3 shape = metric / scale;
    return key.add_all(shape.reshaped()).add(sized_ ? std::log(scale) : 0);
  }

  void expand(const State& state, kit::Random, kit::Expansion<State>& out) {
    if (state.generation > last_ || (counts_parts() && parts_ >= script_.max_objects)) return;
    apply(
        state, [&](const State& part) { add_part(part, Affine::Identity(), out); },
        [&](State&& call, const Affine& transform) {
          if (call.generation > last_ || !fits(call)) return;
          if (is_primitive(call) && !counts_parts()) return add_part(call, transform, out);
          out.calls.push_back({std::move(call), transform});
        });
  }

  void stop_after(int generation) { last_ = generation; }

 private:
  /// With `set recursion depth`, the limit on objects is met part by part.
  bool counts_parts() const { return script_.depth_first && script_.max_objects > 0; }
  bool is_primitive(const State& state) const {
    return script_.rules[state.rule].kind != Rule::Kind::custom;
  }

  bool fits(const State& state) const {
    if (!sized_) return true;
    const double size = state.linear.rowwise().sum().norm();
    return size >= script_.min_size && (script_.max_size <= 0 || size <= script_.max_size);
  }

  template <class OnPart, class OnCall>
  void apply(State state, OnPart on_part, OnCall on_call) {
    kit::Random chance = script_.sync_random ? seed_.at(state.generation) : state.random;
    // A retiring rule hands over within its generation. A ring of them gives up in the end.
    for (std::size_t handovers = 0; handovers <= 2 * script_.counters; ++handovers) {
      if (is_primitive(state)) return on_part(state);
      const auto& alternatives = script_.rules[state.rule].alternatives;
      const Alternative& chosen = alternatives[chance.choose(
          alternatives, [](const Alternative& one) { return one.weight; })];
      if (!chosen.max_depth || state.counts[chosen.counter]++ < std::max(*chosen.max_depth, 1))
        return run(chosen, state, on_call);
      if (!chosen.successor) return;
      state.counts[chosen.counter] = 0;
      state.rule = *chosen.successor;
    }
  }

  template <class OnCall>
  void run(const Alternative& alternative, const State& state, OnCall& on_call) {
    std::uint64_t calls = 0;
    for (const Action& action : alternative.actions) {
      const Traits& traits = traits_[action.rule];
      kit::Random chance = state.random.at(~calls);
      const auto call = [&](const Affine& transform, const Hsv& colour) {
        State next{colour,
                   std::uint32_t(action.rule),
                   state.generation + 1,
                   kit::nothing,
                   action.reseeds ? seed_.at(0) : state.random.at(calls),
                   state.linear,
                   state.counts};
        ++calls;
        if (sized_ || traits.round) next.linear = state.linear * transform.linear();
        if (traits.meshes) next.tube = action.loops.empty() ? state.tube : tube_to(transform);
        on_call(std::move(next), transform);
      };
      if (action.loops.size() == 1 && action.loops[0].count == 1) {
        call(action.loops[0].step.transform,
             eisen::apply(action.loops[0].step, state.colour, script_, chance));
      } else {
        run_loops(action.loops, state.colour, chance, call);
      }
    }
  }

  /// Like an odometer, whose wheels hold the frame and colour after each loop.
  template <class Call>
  void run_loops(const std::vector<Action::Loop>& loops, const Hsv& colour, kit::Random& chance,
                 const Call& call) const {
    struct Wheel {
      Affine transform;
      Hsv colour;
      int turns;
    };
    boost::container::small_vector<Wheel, 4> wheels{{Affine::Identity(), colour, 0}};
    const auto turn = [&] {
      const Step& step = loops[wheels.size() - 2].step;
      const Wheel& old = wheels.back();
      wheels.back() = {kit::compose(old.transform, step.transform),
                       eisen::apply(step, old.colour, script_, chance), old.turns + 1};
    };
    while (true) {
      while (wheels.size() <= loops.size()) {
        wheels.push_back({wheels.back().transform, wheels.back().colour, 0});
        turn();
      }
      call(wheels.back().transform, wheels.back().colour);
      while (wheels.size() > 1 && wheels.back().turns == loops[wheels.size() - 2].count)
        wheels.pop_back();
      if (wheels.size() == 1) return;
      turn();
    }
  }

  /// Four sides from the bottom square of the frame before to that of the new one.
  kit::ShapeId tube_to(const Affine& transform) {
    kit::ShapeId& tube = tubes_[kit::Key().add_all(transform.matrix().reshaped()).bytes];
    if (tube != kit::nothing) return tube;
    const Affine back = scene::invertible(transform).inverse();
    const std::array<Vec3, 4> square{{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
    const auto point = [](const Vec3& p) { return oni::Point{{p.x(), p.y(), p.z()}}; };
    scene::Mesh mesh;
    for (int i = 0; i < 4; ++i) {
      const Vec3& next = square[(i + 1) % 4];
      scene::add_polygon(
          mesh, {point(back * square[i]), point(back * next), point(next), point(square[i])});
    }
    return tube = session_.shapes.mesh(mesh);
  }

  void add_part(const State& state, const Affine& transform, kit::Expansion<State>& out) {
    const Rule& rule = script_.rules[state.rule];
    Placed part = rule.kind == Rule::Kind::mesh ? Placed{state.tube} : rule.part;
    if (rule.is_stroke()) part = strokes_.part(rule.kind, state.linear);
    if (rule.kind == Rule::Kind::sphere) {
      // It stays round, with half the z axis as its radius, whatever the map does.
      const double size = state.linear.col(2).norm();
      const bool similar =
          (state.linear.transpose() * state.linear).isApprox(size * size * Mat3::Identity(), 1e-9);
      const Mat3 undo =
          similar ? Mat3::Identity().eval()
                  : Mat3(size * scene::invertible(Affine(state.linear)).linear().inverse());
      part = {kit::sphere, scene::translation(Vec3::Constant(0.5)) * Affine(undo)};
    }
    if (rule.substance) part.shape = session_.shapes.made_of(part.shape, *rule.substance);
    const Hsv colour = {state.colour[0] - 360 * std::floor(state.colour[0] / 360),
                        std::min(state.colour[1], 1.F), state.colour[2], state.colour[3]};
    out.parts.push_back({part.shape, kit::compose(transform, part.transform),
                         kit::Paint::solid(scene::from_hsv(colour))});
    ++parts_;
  }

  const Script& script_;
  kit::Session& session_;
  std::vector<Traits> traits_;
  bool sized_;
  kit::Random seed_;
  std::unordered_map<std::string, kit::ShapeId> tubes_;
  Strokes strokes_{session_.shapes};
  int last_ = 0;
  double parts_ = 0;
};

}  // namespace

void show(const Script& script, kit::Session& session) {
  int last = script.max_depth == 0 || script.depth_first
                 ? kit::max_depth
                 : std::min(script.max_depth, kit::max_depth);
  if (script.depth_first && script.max_objects > 0) {
    session.refuse_shards(
        "'set recursion depth' counts its objects in order; lift that limit with --set "
        "maxobjects=0");
  }
  // Counting a random derivation costs as much as making it.
  if (!script.depth_first && script.max_objects > 0 &&
      (session.options.grow || most_calls(script) >= script.max_objects))
    last = Rules(script, session).last_generation(last);
  const int steps = std::min(last, 60);
  session.set_default_rate(6);
  session.show_steps(last == kit::max_depth ? 0 : steps, [&](int step) {
    Rules rules(script, session);
    rules.stop_after(last == kit::max_depth || steps == 0 ? last : last * step / steps);
    scene::send_view(script.view, [&](const oni::Command& command) { session.send(command); });
    kit::Deriver(session, rules).place(rules.start());
  });
}

}  // namespace collage::eisen
