#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

/// Numbers of up to 56 bits, lowest bit first. Both classes touch 8 bytes at a time, and leave it
/// to the caller to have room.
namespace oni {

inline constexpr unsigned most_bits = 56;

class BitWriter {
 public:
  explicit BitWriter(std::byte* out) : at_(out) {}

  /// `bits` must fit in `width`.
  void put(std::uint64_t bits, unsigned width) {
    held_ |= bits << count_;
    count_ += width;
    std::memcpy(at_, &held_, sizeof held_);
    at_ += count_ / 8;
    held_ >>= count_ & 56;
    count_ &= 7;
  }

  /// Past the last byte begun.
  std::byte* end() const { return at_ + (count_ + 7) / 8; }

 private:
  std::byte* at_;
  std::uint64_t held_ = 0;
  unsigned count_ = 0;
};

class BitReader {
 public:
  explicit BitReader(const std::byte* in) : in_(in) {}

  std::uint64_t get(unsigned width) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, in_ + taken_ / 8, sizeof bits);
    bits >>= taken_ % 8;
    taken_ += width;
    return bits & ((std::uint64_t{1} << width) - 1);
  }

  std::size_t bytes_begun() const { return (taken_ + 7) / 8; }

 private:
  const std::byte* in_;
  std::size_t taken_ = 0;
};

}  // namespace oni
