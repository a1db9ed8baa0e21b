#pragma once

#include <numbers>

#include "render/lighting.hpp"
#include "render/live/lanes.hpp"

/// The path tracer. Places are in double precision. Directions and colours are four floats, of
/// which the last is 0 unless a comment gives it a use.
namespace render::path {

using namespace lanes;
using scene::Vec3;

inline constexpr float pi = std::numbers::pi_v<float>;
inline constexpr Float4 white{1, 1, 1, 0};

inline Float4 lanes_of(const Rgb& c) { return Float4{c[0], c[1], c[2], 0}; }
inline Float4 lanes_of(const Vec3& v) { return Float4{float(v[0]), float(v[1]), float(v[2]), 0}; }
inline Float4 lanes_of(const scene::Vec3f& v) { return Float4{v[0], v[1], v[2], 0}; }
inline Vec3 vector_of(const Float4& v) { return {v[0], v[1], v[2]}; }

inline Float4 normalised(const Float4& v) { return v * (1 / std::sqrt(dot(v, v) + 1e-36F)); }
inline float largest(const Float4& v) { return std::max(std::max(v[0], v[1]), v[2]); }
inline float luminance(const Float4& colour) { return dot(colour, Float4{0.25F, 0.6F, 0.15F, 0}); }
/// Both vectors point away from the surface.
inline Float4 mirrored(const Float4& v, const Float4& normal) {
  return normal * (2 * dot(v, normal)) - v;
}

/// Two unit vectors across a third (Duff et al., 2017).
struct Basis {
  explicit Basis(const Float4& n) : z(n) {
    const float sign = std::copysign(1.F, n[2]);
    const float a = -1 / (sign + n[2]);
    const float b = n[0] * n[1] * a;
    x = Float4{1 + sign * n[0] * n[0] * a, sign * b, -sign * n[0], 0};
    y = Float4{b, sign + n[1] * n[1] * a, -n[1], 0};
  }
  Float4 outer(const Float4& v) const { return x * v[0] + y * v[1] + z * v[2]; }
  Float4 inner(const Float4& v) const { return Float4{dot(v, x), dot(v, y), dot(v, z), 0}; }

  Float4 x, y, z;
};

}  // namespace render::path
