#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

/// Short decimals such as -12.375, eight digits at a time. With at most 15 digits, a decimal and
/// its double determine each other, and one division gives the double. So these agree to the bit
/// with std::to_chars and std::from_chars, which are left all other numbers.
namespace oni::decimal {

inline constexpr std::uint64_t each_byte = 0x0101010101010101;

/// A byte for each digit of a number below 10^8, the first in the lowest.
inline std::uint64_t digits_of(std::uint32_t number) {
  const std::uint64_t fours = number / 10000 | std::uint64_t{number % 10000} << 32;
  const std::uint64_t hundreds = fours * 10486 >> 20 & 0x7f0000007f;
  const std::uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
  const std::uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000f;
  return tens | (twos - tens * 10) << 8;
}

/// The inverse.
inline std::uint64_t number_of(std::uint64_t digits) {
  const std::uint64_t twos = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  const std::uint64_t fours = (twos * 100 + (twos >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/// Returns the end of the text, or null if the number is whole or not short. Needs 17 bytes.
inline char* write(char* out, double number) {
  const double size = std::abs(number);
  if (!(size >= 0.001 && size < 1e7)) return nullptr;  // Below that, an exponent may be shorter.
  const auto scaled = std::int64_t(size * 1e8 + 0.5);  // NOLINT(bugprone-incorrect-roundings)
  if (double(scaled) / 1e8 != size) return nullptr;
  const std::uint64_t whole = digits_of(std::uint64_t(scaled) / 100'000'000);
  const std::uint64_t fraction = digits_of(std::uint64_t(scaled) % 100'000'000);
  if (fraction == 0) return nullptr;
  *out = '-';
  out += number < 0 ? 1 : 0;
  const int zeros = std::countr_zero(whole | std::uint64_t{1} << 56) / 8;
  const std::uint64_t before = (whole + '0' * each_byte) >> 8 * zeros;
  const std::uint64_t after = fraction + '0' * each_byte;
  std::memcpy(out, &before, 8);
  out += 8 - zeros;
  *out++ = '.';
  std::memcpy(out, &after, 8);
  return out + 8 - std::countl_zero(fraction) / 8;
}

/// Reads a short decimal that a space or a ')' follows, and returns where that is; else null.
inline const char* read(const char* at, const char* end, double& number) {
  static constexpr std::array<std::int64_t, 9> powers{
      1, 10, 100, 1000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  // Takes up to eight digits, if a character is left to look at after them.
  const auto take = [&](std::int64_t& value) {
    if (end - at < 9) return 0;
    std::uint64_t digits = 0;
    std::memcpy(&digits, at, 8);
    digits ^= '0' * each_byte;
    const int count =
        std::countr_zero(((digits + 0x76 * each_byte) | digits) & 0x80 * each_byte) / 8;
    if (count > 0)
      value = value * powers[count] + std::int64_t(number_of(digits << (64 - 8 * count)));
    at += count;
    return count;
  };
  const bool negative = at != end && *at == '-';
  at += negative ? 1 : 0;
  std::int64_t value = 0;
  const int before = take(value);
  if (before == 0 || before == 8) return nullptr;
  int after = 0;
  if (*at == '.') {
    ++at;
    after = take(value);
    if (after == 0) return nullptr;
  }
  if (*at != ' ' && *at != ')') return nullptr;
  const double size = double(value) / double(powers[after]);
  number = negative ? -size : size;
  return at;
}

}  // namespace oni::decimal
