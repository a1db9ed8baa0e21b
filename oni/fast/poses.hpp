#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

/// The arithmetic by which both ends of a link predict a member of a batch. It is part of the
/// layout "steps": any change in the order of its operations changes what packed data means.
namespace oni::steps {

/// A lane for each column of a matrix.
using Floats [[gnu::vector_size(16)]] = float;
using Ints [[gnu::vector_size(16)]] = std::int32_t;
using Bits [[gnu::vector_size(16)]] = std::uint32_t;

/// The three rows of an affine matrix.
using Pose = std::array<Floats, 3>;
/// The same, as whole multiples of the last place of each column's largest number.
using Units = std::array<Ints, 3>;

inline constexpr Pose first_pose{Floats{1, 0, 0, 0}, Floats{0, 1, 0, 0}, Floats{0, 0, 1, 0}};
/// The range of the exponent that a column is counted by, as a float stores it.
inline constexpr int least_top = 24;
inline constexpr int most_top = 255;

inline Ints greater(Ints a, Ints b) { return a > b ? a : b; }
inline Ints exponents(Floats v) { return Ints(Bits(v) << 1 >> 24); }
inline Floats as_floats(Ints v) { return __builtin_convertvector(v, Floats); }

inline Ints top_exponents(const Pose& pose) {
  return greater(greater(exponents(pose[0]), exponents(pose[1])),
                 greater(exponents(pose[2]), Ints{} + least_top));
}

/// Rounds towards 0. What is out of range, or no number, counts as 0.
inline Ints whole(Floats v) {
  return __builtin_convertvector(Floats(Ints(v) & (exponents(v) < 127 + 29)), Ints);
}

inline Units in_units(const Pose& pose, Ints top) {
  const auto factor = Floats((127 + 150 - top) << 23);
  return {whole(pose[0] * factor), whole(pose[1] * factor), whole(pose[2] * factor)};
}

/// Of the first three lanes.
inline Floats cross(Floats a, Floats b) {
  const auto next = [](Floats v) { return __builtin_shufflevector(v, v, 1, 2, 0, 3); };
  return next(a * next(b) - next(a) * b);
}

inline float dot(Floats a, Floats b) {
  const Floats product = a * b;
  return product[0] + product[1] + product[2];
}

inline Floats shift_of(Floats row) { return Floats(Ints(row) & Ints{0, 0, 0, -1}); }

/// `to` in the frame of `from`.
inline Pose step_between(const Pose& from, const Pose& to) {
  const Floats x = cross(from[1], from[2]);
  const Floats y = cross(from[2], from[0]);
  const Floats z = cross(from[0], from[1]);
  const float factor = 1 / dot(from[0], x);
  const Pose moved{to[0] - shift_of(from[0]), to[1] - shift_of(from[1]), to[2] - shift_of(from[2])};
  const auto row = [&](int i) {
    return (x[i] * moved[0] + y[i] * moved[1] + z[i] * moved[2]) * factor;
  };
  return {row(0), row(1), row(2)};
}

inline Pose after_step(const Pose& from, const Pose& step) {
  const auto row = [&](Floats v) {
    return v[0] * step[0] + v[1] * step[1] + v[2] * step[2] + shift_of(v);
  };
  return {row(from[0]), row(from[1]), row(from[2])};
}

/// The row in which the first axis is largest.
inline int leading_row(const Units& now) {
  const auto size = [&](int row) { return std::abs(now[row][0]); };
  return size(2) > std::max(size(0), size(1)) ? 2 : int(size(1) > size(0));
}

/// The number in that row which makes the second axis square to the first, in every lane.
inline Ints rest_of_second_axis(const Units& now, int row) {
  const auto product = [&](int r) { return r == row ? 0.F : float(now[r][0]) * float(now[r][1]); };
  const int lead = row == 0 ? now[0][0] : row == 1 ? now[1][0] : now[2][0];
  return whole(Floats{} - (product(0) + product(1) + product(2)) / float(lead));
}

/// A third axis that is square to the first two of `now`, and stands to the first as it did in
/// `last`. Its three numbers are in the first three lanes, in the units of the third column.
inline Ints third_axis(const Pose& last, const Units& now, Ints top) {
  const auto column = [&](int i) { return as_floats(Ints{now[0][i], now[1][i], now[2][i], 0}); };
  const Floats first = column(0);
  const Floats normal = cross(first, column(1));
  const Floats squares = last[0] * last[0] + last[1] * last[1] + last[2] * last[2];
  const float length = std::sqrt(squares[2] / squares[0] * dot(first, first) / dot(normal, normal));
  const float factor = length * std::bit_cast<float>(((127 + top[0] - top[2]) & 255) << 23);
  return whole(normal * (dot(last[0], cross(last[1], last[2])) < 0 ? -factor : factor));
}

}  // namespace oni::steps
