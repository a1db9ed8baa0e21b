#pragma once

#include <cstdint>
#include <cstring>

// Short vectors for the inner loops of the cut. The compiler's own vector types become AVX2 or
// SSE2 with the function that they are inlined into, which is chosen at run time; Eigen's are
// fixed when the file is compiled.
namespace render::lanes {

using Double4 [[gnu::vector_size(32)]] = double;
using Float4 [[gnu::vector_size(16)]] = float;
using Float8 [[gnu::vector_size(32)]] = float;
using Int8 [[gnu::vector_size(32)]] = std::int32_t;

template <class Vector>
inline Vector load(const void* from) {
  Vector value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class Vector>
inline void store(void* to, const Vector& value) {
  std::memcpy(to, &value, sizeof value);
}

template <class Vector>
inline Vector min(const Vector& a, const Vector& b) {
  return a < b ? a : b;
}

template <class Vector>
inline Vector max(const Vector& a, const Vector& b) {
  return a > b ? a : b;
}

template <class Vector>
inline Vector abs(const Vector& a) {
  return max(a, -a);
}

inline Float8 all(float value) { return Float8{} + value; }

inline Float8 sqrt(Float8 a) {
  for (int i = 0; i < 8; ++i) a[i] = __builtin_sqrtf(a[i]);
  return a;
}

inline bool any(const Int8& mask) {
  using Long4 [[gnu::vector_size(32)]] = std::int64_t;
  const auto wide = load<Long4>(&mask);
  const Long4 folded = wide | __builtin_shufflevector(wide, wide, 2, 3, 0, 1);
  return (folded[0] | folded[1]) != 0;
}

inline Float4 narrow(const Double4& a) { return __builtin_convertvector(a, Float4); }

/// These two use the first three lanes.
inline float dot(const Float4& a, const Float4& b) {
  const Float4 product = a * b;
  return product[0] + product[1] + product[2];
}

inline Float4 cross(const Float4& a, const Float4& b) {
  const auto next = [](const Float4& v) { return __builtin_shufflevector(v, v, 1, 2, 0, 3); };
  return next(a * next(b) - next(a) * b);
}

/// An affine map, by columns. It is aligned by hand, since the two instruction sets disagree.
struct alignas(32) Frame {
  Double4 columns[4];

  Double4 vector(double x, double y, double z) const {
    return columns[0] * x + columns[1] * y + columns[2] * z;
  }
  Double4 point(double x, double y, double z) const { return vector(x, y, z) + columns[3]; }

  /// This map after the one given as four columns of three.
  template <class Number>
  Frame after(const Number* m) const {
    return {{vector(m[0], m[1], m[2]), vector(m[3], m[4], m[5]), vector(m[6], m[7], m[8]),
             point(m[9], m[10], m[11])}};
  }
};

}  // namespace render::lanes
