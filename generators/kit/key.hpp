#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>

namespace kit {

/// What tells one subtree of a derivation from another, as bytes for a hash table.
class Key {
 public:
  Key& add(std::integral auto value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }
  /// Every bit counts, since a rule may test or magnify any of them.
  Key& add(double value) { return add(std::bit_cast<std::uint64_t>(value + 0.0)); }
  template <class Numbers>
  Key& add_all(const Numbers& numbers) {
    for (const auto number : numbers) add(number);
    return *this;
  }

  /// For a size that is only ever multiplied: 11 digits count, so that a·b·c meets c·b·a.
  Key& add_size(double size) {
    return add((std::bit_cast<std::uint64_t>(size + 0.0) + (1 << 15)) >> 16);
  }
  /// For AᵀA of a linear map A: the lengths of its axes and the angles between them, to 11 digits.
  template <class Matrix>
  Key& add_metric(const Matrix& metric) {
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      const double lengths = std::sqrt(metric(i, i)) * std::sqrt(metric(next, next));
      add_size(metric(i, i));
      add(lengths > 0 ? std::round(metric(i, next) / lengths * 1e11) : 0.0);
    }
    return *this;
  }

  std::string bytes;
};

}  // namespace kit
