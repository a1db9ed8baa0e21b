#include "generators/lsystem/limbs.hpp"

namespace lsystem {

using scene::Vec3;

Limbs::Limbs(kit::Shapes& shapes, int strips, const kit::Paint& bark)
    : tubes_(shapes),
      span_{.strips = strips, .start_tangent = 1, .end_tangent = 1, .paint = bark} {}

void Limbs::step(const scene::Affine& frame, double length, double start_width, double end_width,
                 const scene::Colour& colour, const Tubes::Emit& emit) {
  if (length == 0) return;
  Ring own{frame, start_width / 2, colour};
  if (length < 0) own.frame.linear().leftCols<2>() *= -1;
  Branch& branch = branches_.back();
  Ring from = branch.last.value_or(own);
  const Vec3 ahead = own.frame.linear().col(1);
  const Vec3 before = from.frame.linear().col(1);
  if (ahead.dot(before) < -0.5) {
    // A tube cannot double back without passing through itself.
    lift(emit);
    from = own;
  } else if (!branch.begun) {
    // A collar: wider than the branch, and halfway between the two directions.
    from.radius = std::min(from.radius, 1.5 * own.radius);
    from.frame.linear() = swing(before, before + ahead).matrix() * from.frame.linear();
  }
  own.frame.translation() += std::abs(length) * ahead;
  own.radius = end_width / 2;
  branch = {tubes_.extend(from, own, span_, emit), true};
}

void Limbs::lift(const Tubes::Emit& emit) {
  Branch ended = std::exchange(branches_.back(), {});
  if (!ended.begun || !ended.last) return;
  Ring& rim = *ended.last;
  Ring tip = rim;
  tip.frame.translation() += 0.7 * rim.radius * rim.frame.linear().col(1);
  tip.radius = 0;
  rim.rate_after = 0;
  tip.rate_before = -2 * rim.radius;
  Span dome = span_;
  dome.strips = 2;
  tubes_.extend(rim, tip, dome, emit);
}

void Limbs::close_branch(const Tubes::Emit& emit) {
  if (branches_.size() == 1) return;
  lift(emit);
  branches_.pop_back();
}

void Limbs::finish(const Tubes::Emit& emit) {
  while (branches_.size() > 1) close_branch(emit);
  lift(emit);
  tubes_.flush(emit);
}

}  // namespace lsystem
