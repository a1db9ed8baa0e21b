#pragma once

#include "generators/kit/session.hpp"
#include "grammars/source.hpp"

namespace kit {

/// What a generator is asked about its derivation, in place of making the scene.
struct Question {
  /// That of the box round a part, whose rules are wanted.
  std::optional<Vec3> middle;
  /// The step of --grow that is meant, if not the last.
  std::optional<int> step;

  /// Adds --trace and --at-step.
  void declare(base::CommandLine& line);
  int step_up_to(int last) const { return std::min(step.value_or(last), last); }
};

/// Finds the rules that made a part. A language derives as usual, but keeps an Origin beside each
/// symbol, and shows its parts to look_at() in place of placing them.
class Trace {
 public:
  /// The rules on the way from the start, which is 0, to a symbol.
  using Origin = std::uint32_t;
  /// Of a mesh into which the steps of many rules are joined.
  static constexpr Origin joined = UINT32_MAX;

  /// Holds every point at which one of some parts would be found.
  struct Ball {
    Vec3 centre = Vec3::Zero();
    /// Negative if there are no parts.
    double radius = -1;

    Ball moved_by(const Affine& map) const;
    void extend(const Ball& other);
  };

  Trace(Session& of, Question question) : session(of), question_(std::move(question)) {}

  bool is_wanted() const { return question_.middle.has_value(); }
  /// As Session::show_steps(). But if a trace is wanted, it derives only the step in question, and
  /// prints each rule as "file:line: text". Throws std::runtime_error if they cannot be told.
  void show_steps(int last, const std::function<void(int step)>& derive);

  /// That of what a rule makes of a symbol. A rule without a place is passed over; one with a place
  /// must outlive the trace. Throws std::runtime_error if the derivation is too large.
  Origin after(Origin before, const grammars::Location* rule);
  Origin after(Origin before, const std::optional<grammars::Location>& rule) {
    return after(before, rule ? &*rule : nullptr);
  }
  void look_at(const Placed& placed, Origin origin);

  Ball ball_round(const Placed& placed);
  bool may_lie_in(const Ball& ball) const;
  /// Whether a part has been found at the very point.
  bool is_sure() const { return distance_ < 1e-4 * size_; }
  [[noreturn]] static void refuse_size();

  Session& session;

 private:
  struct Link {
    Origin before;
    const grammars::Location* rule;
  };

  const scene::Box& box_of(ShapeId id);
  /// Calls `visit` with the middle and the diagonal of each part.
  template <class Visit>
  void each_part(const Placed& placed, const Visit& visit);
  void print() const;

  Question question_;
  std::deque<Link> links_{{0, nullptr}};
  std::unordered_map<ShapeId, scene::Box> boxes_;
  /// The best part so far.
  std::optional<Origin> found_;
  double distance_ = INFINITY;
  double size_ = 0;
};

}  // namespace kit
