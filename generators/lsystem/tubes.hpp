#pragma once

#include "generators/kit/shapes.hpp"

namespace lsystem {

/// A cross-section through which a tube passes.
struct Ring {
  /// The tube runs along its +y. It has no scale.
  scene::Affine frame = scene::Affine::Identity();
  double radius = 0;
  scene::Colour colour = scene::Colour::Ones();
  int sides = 8;
  /// Points (x, z) at radius 1, evenly spaced along the outline. Null is a circle.
  const std::vector<Eigen::Vector2d>* outline = nullptr;
  /// How much the radius would change over the span before and the span after, at its rate here.
  std::optional<double> rate_before;
  std::optional<double> rate_after;
  /// The texture's coordinate along the tube.
  double along = 0;
};

/// How a tube runs from one ring to the next.
struct Span {
  int strips = 4;
  /// The lengths of its tangents, in chords.
  double start_tangent = 1.2;
  double end_tangent = 1.2;
  /// Whether the tube turns about its axis as the rings do.
  bool twists = false;
  /// Repeats of the texture along a length of one circumference.
  double texture_rate = 1;
  /// Without a texture, the rings' colours are blended.
  kit::Paint paint;
};

/// Generalized cylinders: Hermite curves with a cross-section (Bloomenthal, 1985). Spans are
/// gathered into few meshes.
class Tubes {
 public:
  using Emit = std::function<void(const kit::Placed&)>;

  explicit Tubes(kit::Shapes& shapes) : shapes_(shapes) {}

  /// Adds a span, and returns the ring from which the next one starts.
  Ring extend(const Ring& from, Ring to, const Span& span, const Emit& emit);
  /// Emits what has been gathered, as one part.
  void flush(const Emit& emit);

  /// Round all spans since it was last emptied.
  scene::Box bounds;

 private:
  kit::Shapes& shapes_;
  scene::Mesh mesh_;
  scene::Vec3 origin_ = scene::Vec3::Zero();
  kit::Paint paint_;
};

/// The shortest turn from one direction to the other.
Eigen::Quaterniond swing(const scene::Vec3& from, const scene::Vec3& to);

}  // namespace lsystem
