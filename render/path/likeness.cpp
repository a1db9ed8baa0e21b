#include "render/path/sampler.hpp"
#include "render/path/walker.hpp"

namespace render::path {
namespace {

constexpr int beams_a_side = 128;
/// The measuring beams are this much narrower than the subtree, and use the likenesses below that.
constexpr double fineness = 300;
constexpr float dense_coverage = 0.8F;

/// Sends beams into each side of the box, evenly from all directions.
Likeness measure(const Node& node, Texturing texturing) {
  const scene::Box& box = node.primitive->summary().box;
  const Vec3 areas = scene::face_areas(box);
  Walker walker(node, texturing, 20'000);
  Likeness likeness;
  double covered = 0;
  double open = 0;
  double returned = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (areas[axis] <= 0) continue;
    Likeness::Side& side = likeness.sides[axis];
    for (int number = 0; number < beams_a_side; ++number) {
      Sampler sampler(axis, number);
      const bool from_low = number < beams_a_side / 2;
      const Pair place = sampler.pair();
      Vec3 share;
      share[axis] = from_low ? 0 : 1;
      share[(axis + 1) % 3] = place.u;
      share[(axis + 2) % 3] = place.v;
      Beam beam{.width = node.size / fineness, .chance = sampler.number()};
      beam.direction =
          about(lanes_of(Vec3(Vec3::Unit(axis) * (from_low ? 1 : -1))), sampler.pair());
      beam.origin =
          box.min() + box.sizes().cwiseProduct(share) - vector_of(beam.direction) * beam.width;
      Surface surface;
      if (!walker.meets(beam, surface)) continue;
      side.grains.push_back({surface.normal, surface.paint.colour, surface.paint.material});
      beam.origin +=
          vector_of(beam.direction) * surface.distance + vector_of(surface.face) * surface.gap;
      beam.direction = about(surface.face, sampler.pair());
      beam.chance = sampler.number();
      covered += areas[axis];
      if (walker.is_blocked(beam)) continue;
      open += areas[axis] * surface.openness;
      if ((beam.direction[axis] < 0) == from_low) returned += areas[axis] * surface.openness;
    }
    side.coverage = float(side.grains.size()) / beams_a_side;
  }
  if (covered == 0) return likeness;
  const double coverage = covered / (areas.sum() * beams_a_side);
  likeness.is_dense = coverage > dense_coverage;
  // A box sends all of its light back, and a cloud shades itself by about half of its coverage.
  const double share = likeness.is_dense ? returned : open / (1 - coverage / 2);
  likeness.openness = std::clamp(float(share / covered), 0.05F, 1.F);
  return likeness;
}

}  // namespace

const Likeness& likeness_of(const Node& node, Texturing texturing) {
  if (const Likeness* ready = node.ready.load(std::memory_order_acquire)) return *ready;
  const std::lock_guard lock(node.measuring);
  if (!node.likeness) node.likeness = std::make_unique<Likeness>(measure(node, texturing));
  node.ready.store(node.likeness.get(), std::memory_order_release);
  return *node.likeness;
}

}  // namespace render::path
