#include "generators/lsystem/pruner.hpp"

#include <numeric>

#include "generators/kit/key.hpp"
#include "scene/graph/pick.hpp"

namespace lsystem {

using namespace kit::rewriting;
using scene::Vec3;

namespace {

constexpr std::size_t max_pruned_steps = 2'000'000;

/// Whether the shape lies all round the point. That suits overlapping parts and faces of any
/// winding. The rays are askew, so that none runs along a seam.
bool encloses(const scene::Primitive& shape, const Vec3& point) {
  for (int i = 0; i < 6; ++i) {
    const Vec3 way = (Vec3::Unit(i / 2) + Vec3(0.011, 0.017, 0.007)) * (i % 2 == 0 ? 1 : -1);
    if (!scene::pick(shape, {point, way.normalized()}, false)) return false;
  }
  return true;
}

}  // namespace

/// Points along the surviving steps, in cells as wide as the clearance.
class Pruner::Space {
 public:
  Space(const std::vector<Step>& steps, double clearance) : steps_(steps), clearance_(clearance) {}

  /// Takes room for the step, unless another is in its way.
  bool claim(std::size_t index) {
    const Step& step = steps_[index];
    const double length = (step.to - step.from).norm();
    const int count = int(std::clamp(std::ceil(2 * length / clearance_), 1.0, 64.0));
    std::vector<Point> points;
    for (int i = 0; i < count; ++i) {
      const double back = double(i) / count;
      points.push_back(
          {step.to + (step.from - step.to) * back, index, step.distance - length * back});
      if (is_crowded(points.back())) return false;
    }
    for (const Point& point : points) cells_[cell_of(point.position, 13)].push_back(point);
    return true;
  }

 private:
  struct Point {
    Vec3 position;
    std::size_t step;
    double distance;
  };

  /// `neighbour` runs from 0 to 26, and 13 is the point's own cell.
  std::string cell_of(const Vec3& position, int neighbour) const {
    const Eigen::Array3i offset(neighbour % 3 - 1, neighbour / 3 % 3 - 1, neighbour / 9 - 1);
    const Eigen::Array3d cell = (position / clearance_).array().floor().min(1e9).max(-1e9);
    return kit::Key().add_all(Eigen::Array3i(cell.cast<int>() + offset)).bytes;
  }

  bool is_crowded(const Point& point) const {
    for (int neighbour = 0; neighbour < 27; ++neighbour) {
      const auto cell = cells_.find(cell_of(point.position, neighbour));
      if (cell != cells_.end() && std::ranges::any_of(cell->second, [&](const Point& other) {
            return (other.position - point.position).norm() < clearance_ && !are_kin(point, other);
          }))
        return true;
    }
    return false;
  }

  /// Whether the way between them along the branches is short, as it is round every fork.
  bool are_kin(const Point& a, const Point& b) const {
    const double least_fork = (a.distance + b.distance - 6 * clearance_) / 2;
    std::size_t i = a.step;
    std::size_t j = b.step;
    while (i != j) {
      std::size_t& later = j == none || (i != none && i > j) ? i : j;
      if (steps_[later].distance < least_fork) return false;
      later = steps_[later].parent;
    }
    return std::min({i == none ? 0 : steps_[i].distance, a.distance, b.distance}) >= least_fork ||
           (a.step == b.step);
  }

  const std::vector<Step>& steps_;
  double clearance_;
  std::unordered_map<std::string, std::vector<Point>> cells_;
};

void Pruner::draw(Drawer& drawer, int depth, const Pen& start, const Emit& emit,
                  kit::Session& session) {
  noting_ = true;
  steps_.clear();
  Pen sketch = start;
  sketch.style[Pen::sketching] = 1;
  drawer.draw(depth, sketch, [](const kit::Placed&) {});
  decide(session);
  noting_ = false;
  drawer.draw(depth, start, emit);
}

void Pruner::reset() {
  turtle_.reset();
  branches_ = {none};
  modules_ = cut_depth_ = 0;
}

void Pruner::act(const Module& module, Pen& pen, kit::Random random, const Emit& emit) {
  const std::size_t place = modules_++;
  if (noting_) {
    const Vec3 from = pen.frame.translation();
    turtle_.act(module, pen, random, emit);
    if (module.symbol == '[') branches_.push_back(branches_.back());
    if (module.symbol == ']' && branches_.size() > 1) branches_.pop_back();
    if (!turtle_.is_busy() && from != pen.frame.translation()) note(from, pen.frame.translation());
    return;
  }
  if (cut_depth_ == 0 && cuts_[place]) cut_depth_ = 1;
  if (cut_depth_ > 0 && module.symbol == '[') ++cut_depth_;
  if (cut_depth_ > 0 && module.symbol == ']') --cut_depth_;
  if (cut_depth_ == 0) turtle_.act(module, pen, random, emit);
}

void Pruner::note(const Vec3& from, const Vec3& to) {
  if (steps_.size() == max_pruned_steps)
    throw std::runtime_error(
        "a plant that is pruned has at most 2 million steps; use a smaller depth");
  if (!to.allFinite()) throw std::runtime_error("the turtle has left all bounds");
  const std::size_t parent = std::exchange(branches_.back(), steps_.size());
  const double before = parent == none ? 0 : steps_[parent].distance;
  steps_.push_back(
      {from, to, parent, before + (to - from).norm(), modules_ - 1, branches_.size() == 1});
}

void Pruner::decide(kit::Session& session) {
  cuts_.assign(modules_, false);
  std::vector<std::size_t> order(steps_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return steps_[i].distance; });
  Space space(steps_, clearance_);
  for (const std::size_t i : order) {
    session.checkpoint();
    Step& step = steps_[i];
    if (step.parent != none && !steps_[step.parent].alive) continue;
    step.inside = !shape_ || encloses(*shape_, step.to);
    // The trunk may grow up into the shape.
    const bool rising = step.on_main_axis && (step.parent == none || !steps_[step.parent].inside);
    step.alive = (step.inside || rising) && (clearance_ == 0 || space.claim(i));
    cuts_[step.module] = !step.alive;
  }
}

}  // namespace lsystem
