#pragma once

#include <bit>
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
  /// Numbers that differ by rounding alone count as equal, so that a·b·c meets c·b·a.
  Key& add(double value) {
    if (value > -1e-13 && value < 1e-13) value = 0;
    return add((std::bit_cast<std::uint64_t>(value) + (1 << 15)) >> 16);
  }
  template <class Numbers>
  Key& add_all(const Numbers& numbers) {
    for (const auto number : numbers) add(number);
    return *this;
  }

  std::string bytes;
};

}  // namespace kit
