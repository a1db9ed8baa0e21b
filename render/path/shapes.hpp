#pragma once

#include "render/path/graph.hpp"

/// Where a ray meets a built-in solid, exactly, or a few triangles.
namespace render::path {

/// The stretch of a line that lies in a convex shape.
struct Span {
  /// The faces 0, 1 and 2 are planes across that axis.
  static constexpr std::uint32_t curved = 3;

  double enter = -INFINITY;
  double leave = INFINITY;
  std::uint32_t enter_face = curved;
  std::uint32_t leave_face = curved;

  bool is_empty() const { return !(enter <= leave); }
  void narrow(double from, double to, std::uint32_t face) {
    enter_face = from > enter ? face : enter_face;
    enter = from > enter ? from : enter;
    leave_face = to < leave ? face : leave_face;
    leave = to < leave ? to : leave;
  }
};

/// In a box about the origin.
inline Span span_in_box(const Double4& origin, const Double4& direction, const Double4& half) {
  const Double4 inverse = 1 / direction;
  const Double4 a = (-half - origin) * inverse;
  const Double4 b = (half - origin) * inverse;
  const Double4 from = min(a, b);
  const Double4 to = max(a, b);
  Span span;
  for (std::uint32_t axis = 0; axis < 3; ++axis) span.narrow(from[axis], to[axis], axis);
  return span;
}

inline Span span_in(scene::Solid solid, const Double4& o, const Double4& d) {
  if (solid == scene::Solid::cube) return span_in_box(o, d, Double4{} + 0.5);
  // Inside, a t² + 2 b t + c is negative.
  double a = d[0] * d[0] + d[2] * d[2];
  double b = o[0] * d[0] + o[2] * d[2];
  double c = o[0] * o[0] + o[2] * o[2] - 0.25;
  if (solid != scene::Solid::cylinder) {
    const bool cone = solid == scene::Solid::cone;
    const double factor = cone ? -0.25 : 1;
    const double y = cone ? o[1] - 0.5 : o[1];
    a += factor * d[1] * d[1];
    b += factor * y * d[1];
    c += factor * y * y + (cone ? 0.25 : 0);
  }
  if (a == 0) a = 1e-200;
  const double discriminant = b * b - a * c;
  if (discriminant < 0 && a > 0) return {1, 0};
  const double q = -b - std::copysign(std::sqrt(std::max(discriminant, 0.0)), b);
  Span span{std::min(q / a, c / q), std::max(q / a, c / q)};
  // A steep line meets the cone's mirror image above its tip as well.
  if (a < 0) span = d[1] < 0 ? Span{span.leave, INFINITY} : Span{-INFINITY, span.enter};
  if (solid == scene::Solid::sphere) return span;
  const double low = (-0.5 - o[1]) / d[1];
  const double high = (0.5 - o[1]) / d[1];
  span.narrow(std::min(low, high), std::max(low, high), 1);
  return span;
}

/// Outwards, and of any length.
inline Float4 normal_of(scene::Solid solid, std::uint32_t face, const Float4& point) {
  if (face != Span::curved) return Int4{0, 1, 2, 3} == int(face) ? point : Float4{};
  if (solid == scene::Solid::sphere) return point;
  const float lean = solid == scene::Solid::cone ? (0.5F - point[1]) / 4 + 1e-12F : 0;
  return Float4{point[0], lean, point[2], 0};
}

/// The nearest between two distances (Möller and Trumbore, 1997).
inline bool hit_triangles(std::span<const Triangles> all_triangles, const Float4& origin,
                          const Float4& direction, float from, float to, TriangleHit& found) {
  const auto across = [](const Triple& a, const Triple& b) {
    return Triple{a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  };
  // So that no ray slips between two neighbours.
  constexpr float overlap = 1e-6F;
  const Triple along = spread(direction);
  found.distance = to;
  for (std::uint32_t i = 0; i < all_triangles.size(); ++i) {
    const auto three = [&](int row) {
      const Triangles& rows = all_triangles[i];
      return Triple{load<Float8>(rows[row].data()), load<Float8>(rows[row + 1].data()),
                    load<Float8>(rows[row + 2].data())};
    };
    const Triple offset = spread(origin) - three(0);
    const Triple p = across(along, three(6));
    const Triple q = across(offset, three(3));
    const Float8 inverse = 1 / dot(three(3), p);
    const Float8 u = dot(offset, p) * inverse;
    const Float8 v = dot(along, q) * inverse;
    const Float8 t = dot(three(6), q) * inverse;
    unsigned bits = bits_of(u >= -overlap) & bits_of(v >= -overlap) &
                    bits_of(u + v <= 1 + overlap) & bits_of(t >= from);
    for (; bits != 0; bits &= bits - 1) {
      const int lane = __builtin_ctz(bits);
      if (t[lane] < found.distance) found = {t[lane], 8 * i + lane, u[lane], v[lane]};
    }
  }
  return found.distance < to;
}

}  // namespace render::path
