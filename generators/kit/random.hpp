#pragma once

#include <cstdint>

namespace kit {

/// Random numbers keyed by the place in a derivation, so that the order of the work does not
/// matter, and the same on every host. The mixer is SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
 public:
  explicit Random(std::uint64_t seed = 0) : state_(mix(seed + gamma)) {}

  /// The numbers for the index-th place below this one.
  Random at(std::uint64_t index) const { return Random(state_ ^ (index + 1) * 0xd1342543de82ef95); }

  std::uint64_t next() { return mix(state_ += gamma); }
  /// From 0, and below 1.
  double uniform() { return double(next() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  /// From 0, and below `count`.
  std::uint64_t below(std::uint64_t count) { return std::uint64_t(uniform() * double(count)); }

  /// The index of an item, chosen in proportion to `weight(item)`; the first if all are 0.
  template <class Items, class Weight>
  std::size_t choose(const Items& items, Weight weight) {
    if (items.size() == 1) return 0;
    double total = 0;
    for (const auto& item : items) total += weight(item);
    double left = uniform() * total;
    for (std::size_t i = 0; i < items.size(); ++i) {
      left -= weight(items[i]);
      if (left < 0) return i;
    }
    return 0;
  }

 private:
  static constexpr std::uint64_t gamma = 0x9e3779b97f4a7c15;
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
  }

  std::uint64_t state_;
};

}  // namespace kit
