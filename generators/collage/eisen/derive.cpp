#include "generators/collage/eisen/calls.hpp"
#include "generators/collage/eisen/step.hpp"
#include "generators/collage/eisen/strokes.hpp"
#include "generators/kit/forecast.hpp"
#include "generators/kit/tracing/tree_search.hpp"
#include "scene/geometry/decompose.hpp"
#include "scene/geometry/shapes.hpp"
#include "scene/stream/stream.hpp"

namespace collage::eisen {
namespace {

using kit::Placed;
using scene::Mat3;
using scene::Vec3;

/// A script up to a generation, for kit::Deriver.
class Rules {
 public:
  static constexpr bool expands_into_any = true;

  struct State {
    Hsv colour{0, 1, 1, 1};
    Call call;
    /// What `mesh` draws here: the tube from the frame before.
    kit::ShapeId tube = kit::nothing;
    /// The linear map to the world, kept up only where sizes, spheres or strokes need it.
    Mat3 linear = Mat3::Identity();
  };

  Rules(const Script& script, int last_generation, kit::Session& session)
      : script_(script), session_(session), calls_(script, session), last_(last_generation) {
    for (const Rule& rule : script.rules) prepare(rule);
  }

  State start() const { return {.call = calls_.start()}; }
  bool is_stateless() const { return stateless_; }
  bool is_shareable(const State& state) const {
    return calls_.is_worth_sharing(state.call.rule) && !counts_parts();
  }

  kit::Key key(const State& state) const {
    kit::Key key = calls_.key(state.call);
    key.add(state.tube);
    for (const float part : state.colour) key.add(std::bit_cast<std::uint32_t>(part));
    if (needs_linear(state.call.rule)) calls_.add_box(key, state.linear);
    return key;
  }

  template <class Out>
  void expand(const State& state, kit::Random, Out& out) {
    if (state.call.generation > last_ || (counts_parts() && parts_ >= script_.max_objects)) return;
    Call call = state.call;
    // Only the generator's own thread asks for a whole expansion.
    constexpr bool notes = std::is_same_v<Out, kit::Expansion<State>>;
    if constexpr (notes) places_ = {};
    const Alternative* chosen = calls_.choose(call);
    if (chosen == nullptr && calls_.is_primitive(call.rule)) {
      out.add_part(part_of(call.rule, state.colour, state.tube, state.linear, Affine::Identity()));
    }
    if (chosen == nullptr || call.generation == last_) return;
    const auto& alternatives = script_.rules[call.rule].alternatives;
    const Frames* frames = prepared_[call.rule].frames[chosen - alternatives.data()].data();
    std::uint64_t number = 0;
    for (const Action& action : chosen->actions) {
      run(action, *frames++, state, call, number, out);
      if constexpr (notes) {
        places_[0].resize(out.calls.size(), &*action.place);
        places_[1].resize(out.parts.size(), &*action.place);
      }
    }
  }

  const grammars::Location* rule_of(bool is_part, std::size_t index) const {
    const auto& places = places_[is_part ? 1 : 0];
    return index < places.size() ? places[index] : nullptr;
  }

  /// Throws std::runtime_error if the script is far too large. What is shared is left out.
  void foresee() {
    struct Tally {
      void add_part(const Placed& part) { yield.parts += part.shape != kit::nothing ? 1 : 0; }
      void add_call(State&& state, const Affine&) {
        if (calls.size() < 20'000) calls.push_back(std::move(state));
      }
      std::vector<State>& calls;
      kit::Yield yield;
    };
    kit::refuse_if_far_too_large(
        session_, start(), [&](const State& state, kit::Random random, std::vector<State>& calls) {
          Tally tally{calls};
          if (!is_shareable(state)) expand(state, random, tally);
          return tally.yield;
        });
  }

 private:
  /// Of an action's copies, or none if they are too many to keep.
  using Frames = std::vector<Affine>;
  struct Prepared {
    /// By alternative and action.
    std::vector<std::vector<Frames>> frames;
    /// Of a primitive that always has the same one, with its substance.
    kit::ShapeId shape = kit::nothing;
  };

  /// With `set recursion depth`, the limit on objects is met part by part.
  bool counts_parts() const { return script_.depth_first && script_.max_objects > 0; }
  bool needs_linear(std::size_t rule) const {
    return calls_.has_sizes() || calls_.traits(rule).round;
  }

  void prepare(const Rule& rule) {
    constexpr double most_in_a_step = 20'000;
    constexpr double most_frames = 20'000;
    Prepared& made = prepared_.emplace_back();
    if (rule.kind == Rule::Kind::mesh || rule.kind == Rule::Kind::grid) {
      stateless_ = false;
    } else if (rule.kind != Rule::Kind::custom) {
      made.shape = made_of(plain_part(rule, kit::nothing, Mat3::Identity()).shape, rule);
    }
    for (const Alternative& alternative : rule.alternatives) {
      std::vector<Frames>& all = made.frames.emplace_back();
      double copies = 0;
      for (const Action& action : alternative.actions) {
        Frames& frames = all.emplace_back();
        copies += copies_of(action);
        if (copies_of(action) > 1 && frames_kept_ + copies_of(action) > most_frames) continue;
        for_each_frame(action, [&](const Affine& frame) { frames.push_back(frame); });
        frames_kept_ += double(frames.size());
      }
      // A thread keeps all parts of a step.
      stateless_ = stateless_ && copies <= most_in_a_step;
    }
  }

  /// `number` counts the calls that the state has made.
  template <class Out>
  void run(const Action& action, const Frames& frames, const State& state, const Call& call,
           std::uint64_t& number, Out& out) {
    const bool draws = calls_.is_primitive(action.rule) && !counts_parts();
    const bool turns = needs_linear(action.rule);
    const bool meshes = calls_.traits(action.rule).meshes;
    const auto copy = [&](const Affine& frame, const Hsv& colour) {
      const std::uint64_t own = number++;
      Mat3 turned;
      if (turns) turned.noalias() = state.linear * frame.linear();
      const Mat3& linear = turns ? turned : state.linear;
      if (calls_.has_sizes() && !calls_.fits(linear)) return;
      const kit::ShapeId tube = !meshes                ? kit::nothing
                                : action.loops.empty() ? state.tube
                                                       : tube_to(frame);
      if (draws) return out.add_part(part_of(action.rule, colour, tube, linear, frame));
      out.add_call({colour, calls_.next(call, action, own), tube, linear}, frame);
    };
    kit::Random chance = call.random.at(~number);
    const auto recolour = [&](const Hsv& colour, const Step& step) {
      return eisen::apply(step, colour, script_, chance);
    };
    if (const Affine* frame = frames.data(); !frames.empty())
      return for_each_copy(action, state.colour, recolour,
                           [&](const Hsv& colour) { copy(*frame++, colour); });
    using Both = std::pair<Affine, Hsv>;
    for_each_copy(
        action, Both(Affine::Identity(), state.colour),
        [&](const Both& old, const Step& step) {
          return Both(kit::compose(old.first, step.transform), recolour(old.second, step));
        },
        [&](const Both& both) { copy(both.first, both.second); });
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

  kit::ShapeId made_of(kit::ShapeId shape, const Rule& rule) {
    return rule.substance ? session_.shapes.made_of(shape, *rule.substance) : shape;
  }

  Placed plain_part(const Rule& rule, kit::ShapeId tube, const Mat3& linear) {
    if (rule.kind == Rule::Kind::part) return rule.part;
    if (rule.kind == Rule::Kind::mesh) return {tube};
    if (rule.is_stroke()) return strokes_.part(rule.kind, linear);
    // A sphere stays round, with half the z axis as its radius, whatever the map does.
    const double size = linear.col(2).norm();
    const bool similar =
        (linear.transpose() * linear).isApprox(size * size * Mat3::Identity(), 1e-9);
    const Mat3 undo = similar ? Mat3::Identity().eval()
                              : Mat3(size * scene::invertible(Affine(linear)).linear().inverse());
    return {kit::sphere, scene::translation(Vec3::Constant(0.5)) * Affine(undo)};
  }

  Placed part_of(std::size_t number, Hsv colour, kit::ShapeId tube, const Mat3& linear,
                 const Affine& frame) {
    const Rule& rule = script_.rules[number];
    if (counts_parts()) ++parts_;
    if (!(colour[0] >= 0 && colour[0] < 360)) colour[0] -= 360 * std::floor(colour[0] / 360);
    const kit::Paint paint =
        kit::Paint::solid(scene::from_hsv(colour.min(Hsv(INFINITY, 1, INFINITY, INFINITY))));
    const kit::ShapeId shape = prepared_[number].shape;
    if (rule.kind == Rule::Kind::part)
      return {shape, kit::compose(frame, rule.part.transform), paint};
    const Placed part = plain_part(rule, tube, linear);
    return {shape != kit::nothing ? shape : made_of(part.shape, rule),
            kit::compose(frame, part.transform), paint};
  }

  const Script& script_;
  kit::Session& session_;
  Calls calls_;
  int last_;
  std::vector<Prepared> prepared_;
  double frames_kept_ = 0;
  bool stateless_ = !counts_parts();
  std::unordered_map<std::string, kit::ShapeId> tubes_;
  Strokes strokes_{session_.shapes};
  double parts_ = 0;
  /// Of the calls, and of the parts, of the last whole expansion.
  std::array<std::vector<const grammars::Location*>, 2> places_;
};

}  // namespace

void show(const Script& script, kit::Trace& trace) {
  kit::Session& session = trace.session;
  int last = script.max_depth == 0 || script.depth_first
                 ? kit::max_depth
                 : std::min(script.max_depth, kit::max_depth);
  if (script.depth_first && script.max_objects > 0) {
    session.refuse_shards(
        "'set recursion depth' counts its objects in order; lift that limit with --set "
        "maxobjects=0");
  }
  if (!script.depth_first && script.max_objects > 0 &&
      (session.options.grow || most_calls(script) >= script.max_objects))
    last = last_generation(script, last, session);
  const int steps = std::min(last, 60);
  session.set_default_rate(6);
  trace.show_steps(last == kit::max_depth ? 0 : steps, [&](int step) {
    Rules rules(script, last == kit::max_depth || steps == 0 ? last : last * step / steps, session);
    if (!trace.is_wanted()) {
      if (script.max_objects <= 0) rules.foresee();
      scene::send_view(script.view, [&](const oni::Command& command) { session.send(command); });
    }
    kit::TracingDeriver(trace, rules).place(rules.start());
  });
}

}  // namespace collage::eisen
