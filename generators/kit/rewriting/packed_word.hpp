#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

#include "base/buffer.hpp"

namespace kit::rewriting {

/// A word that is held whole: four bytes a module, and its parameters.
template <class Number, std::size_t max_parameters>
class PackedWord {
 public:
  struct Module {
    char32_t symbol;
    std::uint32_t count;
    const Number* values;
    std::span<const Number> parameters() const { return {values, count}; }
    double value_or(double fallback, std::size_t i = 0) const {
      return i < count ? values[i] : fallback;
    }
  };

  std::size_t size() const { return size_; }
  /// Valid until the word changes.
  [[gnu::always_inline]] Module operator[](std::size_t i) const {
    return {entries_[i] & symbol_mask, count_of(i), values_.data() + start_of(i)};
  }
  std::span<Number> parameters(std::size_t i) {
    return {values_.data() + start_of(i), count_of(i)};
  }

  /// Returns where its parameters are to be written.
  [[gnu::always_inline]] Number* add(char32_t symbol, std::uint32_t count) {
    if (size_ == room_) make_room(1);
    if (size_ % block == 0) starts_[size_ / block] = std::uint32_t(used_);
    entries_[size_++] = symbol | count << symbol_bits | std::uint32_t(used_) << 24;
    used_ += count;
    return values_.data() + used_ - count;
  }
  [[gnu::always_inline]] void push_back(const Module& module) {
    Number* values = add(module.symbol, module.count);
    if (module.count > 0) values[0] = module.values[0];
    if (module.count > 1) values[1] = module.values[1];
    for (std::size_t i = 2; i < module.count; ++i) values[i] = module.values[i];
  }
  void append(const PackedWord& other) {
    if (other.size_ == 0) return;
    make_room(other.size_);
    std::uint32_t* entries = entries_.data() + size_;
    const std::uint32_t shift = std::uint32_t(used_) << 24;
    for (std::size_t i = 0; i < other.size_; ++i) entries[i] = other.entries_[i] + shift;
    for (std::size_t i = (block - size_ % block) % block; i < other.size_; i += block)
      starts_[(size_ + i) / block] = std::uint32_t(used_ + other.start_of(i));
    std::memcpy(values_.data() + used_, other.values_.data(), other.used_ * sizeof(Number));
    size_ += other.size_;
    used_ += other.used_;
  }
  /// It keeps its memory.
  void truncate(std::size_t size) {
    if (size >= size_) return;
    used_ = start_of(size);
    size_ = size;
    room_ = std::min(room_, size + least_room);
  }

 private:
  static constexpr std::size_t block = 8;
  static constexpr std::size_t least_room = 1024;
  static constexpr int symbol_bits = 24 - std::bit_width(max_parameters);
  static constexpr std::uint32_t symbol_mask = (1U << symbol_bits) - 1;
  static_assert(block * max_parameters < 256);

  std::uint32_t count_of(std::size_t i) const { return (entries_[i] & 0xffffff) >> symbol_bits; }
  std::size_t start_of(std::size_t i) const {
    const std::uint32_t start = starts_[i / block];
    return start + (((entries_[i] >> 24) - start) & 255);
  }
  [[gnu::noinline]] void make_room(std::size_t modules) {
    room_ = size_ + modules + least_room;
    entries_.reserve(room_);
    starts_.reserve(room_ / block + 1);
    values_.reserve(used_ + (room_ - size_) * max_parameters);
  }

  /// From the lowest bits: the symbol, the count, and the last 8 bits of its first value's index.
  base::Buffer<std::uint32_t> entries_;
  /// That index in full, for the first module of each block.
  base::Buffer<std::uint32_t> starts_;
  base::Buffer<Number> values_;
  std::size_t size_ = 0;
  std::size_t used_ = 0;
  /// Up to this size, there is room for modules with any number of parameters.
  std::size_t room_ = 0;
};

}  // namespace kit::rewriting
