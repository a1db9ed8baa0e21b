#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "base/processor.hpp"

// Short vectors for the inner loops. The compiler's own vector types become AVX2 or
// SSE2 with the function that they are inlined into, which is chosen at run time; Eigen's are
// fixed when the file is compiled.
namespace render::lanes {

using Double4 [[gnu::vector_size(32)]] = double;
using Float4 [[gnu::vector_size(16)]] = float;
using Float8 [[gnu::vector_size(32)]] = float;
using Int4 [[gnu::vector_size(16)]] = std::int32_t;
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

inline Float8 all(float value) { return value - Float8{}; }

/// What is not a number becomes `least`.
inline Float8 clamp(const Float8& a, float least, float most) {
  return min(max(a, all(least)), all(most));
}

inline Float8 to_float(const Int8& a) { return __builtin_convertvector(a, Float8); }
inline Int8 to_int(const Float8& a) { return __builtin_convertvector(a, Int8); }
/// Of numbers that are not negative.
inline Float8 fraction(const Float8& a) { return a - to_float(to_int(a)); }

inline constexpr Int8 counting{0, 1, 2, 3, 4, 5, 6, 7};

/// Lane by lane, `from[index]`.
template <class Vector, class Number>
inline Vector gather(const Number* from, const Int8& index) {
  using Lane = std::remove_cvref_t<decltype(Vector{}[0])>;
  const auto at = [&](int i) { return Lane(from[index[i]]); };
  return Vector{at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
}

inline Float8 sqrt(Float8 a) {
  for (int i = 0; i < 8; ++i) a[i] = __builtin_sqrtf(a[i]);
  return a;
}

/// A bit for each lane of a mask.
inline unsigned bits_of(const Int8& mask) {
#ifdef __SSE2__
  using Bytes16 [[gnu::vector_size(16)]] = char;
  using Short8 [[gnu::vector_size(16)]] = short;
  const Short8 shorts = __builtin_ia32_packssdw128(__builtin_shufflevector(mask, mask, 0, 1, 2, 3),
                                                   __builtin_shufflevector(mask, mask, 4, 5, 6, 7));
  return __builtin_ia32_pmovmskb128(Bytes16(__builtin_ia32_packsswb128(shorts, Short8{})));
#else
  unsigned bits = 0;
  for (int i = 0; i < 8; ++i) bits |= unsigned(mask[i] & 1) << i;
  return bits;
#endif
}

inline bool any(const Int8& mask) { return bits_of(mask) != 0; }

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

inline Double4 cross(const Double4& a, const Double4& b) {
  const auto next = [](const Double4& v) { return __builtin_shufflevector(v, v, 1, 2, 0, 3); };
  return next(a * next(b) - next(a) * b);
}

/// Eight vectors, or eight colours.
struct Triple {
  Float8 x, y, z;

  Triple operator+(const Triple& b) const { return {x + b.x, y + b.y, z + b.z}; }
  Triple operator-(const Triple& b) const { return {x - b.x, y - b.y, z - b.z}; }
  Triple operator*(const Triple& b) const { return {x * b.x, y * b.y, z * b.z}; }
  Triple operator*(const Float8& b) const { return {x * b, y * b, z * b}; }
  Triple operator*(float b) const { return {x * b, y * b, z * b}; }
};

/// Eight copies of the first three numbers.
template <class Three>
inline Triple spread(const Three& a) {
  return {all(float(a[0])), all(float(a[1])), all(float(a[2]))};
}

inline Float8 dot(const Triple& a, const Triple& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Triple unit(const Triple& a) { return a * (1 / sqrt(dot(a, a) + 1e-30F)); }
inline Triple mix(const Triple& a, const Triple& b, const Float8& share) {
  return a + (b - a) * share;
}
inline Triple choose(const Int8& mask, const Triple& a, const Triple& b) {
  return {mask ? a.x : b.x, mask ? a.y : b.y, mask ? a.z : b.z};
}

/// The matrix with these three columns, times the vectors.
template <class Column>
inline Triple times(const Column* columns, const Triple& a) {
  return spread(columns[0]) * a.x + spread(columns[1]) * a.y + spread(columns[2]) * a.z;
}

/// An affine map, by columns. It is aligned by hand, since the two instruction sets disagree.
struct alignas(32) Frame {
  Double4 columns[4];

  Double4 vector(double x, double y, double z) const {
    return columns[0] * x + columns[1] * y + columns[2] * z;
  }
  Double4 point(double x, double y, double z) const { return vector(x, y, z) + columns[3]; }

  static Frame identity() {
    return {{Double4{1, 0, 0}, Double4{0, 1, 0}, Double4{0, 0, 1}, Double4{}}};
  }

  /// This map after the one given as four columns of three.
  template <class Number>
  Frame after(const Number* m) const {
    return {{vector(m[0], m[1], m[2]), vector(m[3], m[4], m[5]), vector(m[6], m[7], m[8]),
             point(m[9], m[10], m[11])}};
  }
};

}  // namespace render::lanes
