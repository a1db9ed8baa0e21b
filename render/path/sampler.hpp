#pragma once

#include "render/path/vectors.hpp"

namespace render::path {

/// Two numbers from 0 to below 1.
struct Pair {
  float u, v;
};

/// The random numbers of one path, which depend on its key and its number alone. Over the paths of
/// one key, each pair runs through an extensible lattice (Cools, Kuo and Nuyens, 2006), shifted,
/// and in an order of its own (Burley, 2020).
class Sampler {
 public:
  Sampler(std::uint64_t key, std::uint32_t number) : key_(mixed(key)) {
    number = __builtin_bswap32(number);
    number = (number & 0x0F0F0F0FU) << 4 | (number >> 4 & 0x0F0F0F0FU);
    number = (number & 0x33333333U) << 2 | (number >> 2 & 0x33333333U);
    reversed_ = (number & 0x55555555U) << 1 | (number >> 1 & 0x55555555U);
  }

  Pair pair() {
    const auto [x, y] = next();
    return {float(x >> 8) * 0x1p-24F, float(y >> 8) * 0x1p-24F};
  }
  /// With enough digits to decide many chances, one after another.
  double number() {
    const auto [x, y] = next();
    return double(std::int64_t{x} << 20 | y >> 12) * 0x1p-52;
  }

 private:
  static std::uint64_t mixed(std::uint64_t x) {
    x = (x ^ x >> 31) * 0x7FB5D329728EA185U;
    x = (x ^ x >> 27) * 0x81DADEF4BC2DD44DU;
    return x ^ x >> 33;
  }

  std::array<std::uint32_t, 2> next() {
    const std::uint64_t seed = mixed(key_ += 0x9E3779B97F4A7C15U);
    // Each bit is changed by lower ones only, which keeps every block of 2^n paths a lattice.
    std::uint32_t x = reversed_ ^ reversed_ * 0x3D20ADEAU;
    x = (x + std::uint32_t(seed)) * (std::uint32_t(seed >> 20) | 1);
    x ^= x * 0x05526C56U;
    x ^= x * 0x53A22864U;
    return {x, x * 182667U + std::uint32_t(seed >> 32)};
  }

  std::uint64_t key_;
  std::uint32_t reversed_;
};

/// A point of the unit circle, for a share of a whole turn. The library's sine is slower, and
/// differs from host to host.
inline Float4 on_circle(float share) {
  const float a = (share - 0.5F) * pi;
  const float s = a * a;
  const float sine =
      a * (1 + s * (-0.16666657F + s * (0.00833302F + s * (-1.98066e-4F + s * 2.6e-6F))));
  const float cosine =
      1 + s * (-0.49999932F + s * (0.04166399F + s * (-0.00138559F + s * 2.3194e-5F)));
  return Float4{cosine * cosine - sine * sine, 2 * sine * cosine, 0, 0};
}

inline Float4 in_disc(Pair p) { return on_circle(p.v) * std::sqrt(p.u); }

inline Float4 on_sphere(Pair p) {
  Float4 point = on_circle(p.v) * (2 * std::sqrt(p.u * (1 - p.u)));
  point[2] = 1 - 2 * p.u;
  return point;
}

/// A direction, as likely as the cosine of its angle to the normal.
inline Float4 about(const Float4& normal, Pair p) {
  Float4 point = in_disc(p);
  point[2] = std::sqrt(1 - p.u);
  return Basis(normal).outer(point);
}

}  // namespace render::path
