#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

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

  std::size_t size() const { return entries_.size(); }
  /// Valid until the word changes.
  Module operator[](std::size_t i) const {
    return {entries_[i].symbol, entries_[i].count, values_.data() + start_of(i)};
  }
  std::span<Number> parameters(std::size_t i) {
    return {values_.data() + start_of(i), entries_[i].count};
  }

  void push_back(const Module& module) {
    if (entries_.size() % block == 0) starts_.push_back(std::uint32_t(values_.size()));
    entries_.push_back(
        {module.symbol, module.count, std::uint32_t(values_.size() - starts_.back())});
    for (const Number value : module.parameters()) values_.push_back(value);
  }
  void truncate(std::size_t size) {
    if (size >= entries_.size()) return;
    values_.resize(start_of(size));
    entries_.resize(size);
    starts_.resize((size + block - 1) / block);
  }
  /// Makes room for so many times the other word, so that growing copies nothing.
  void reserve_like(const PackedWord& other, double times) {
    entries_.reserve(std::size_t(double(other.entries_.size()) * times));
    starts_.reserve(std::size_t(double(other.starts_.size()) * times));
    values_.reserve(std::size_t(double(other.values_.size()) * times));
  }

 private:
  static constexpr std::size_t block = 8;
  static constexpr int count_bits = std::bit_width(max_parameters);
  static_assert(block * max_parameters < 256);

  struct Entry {
    std::uint32_t symbol : 24 - count_bits;
    std::uint32_t count : count_bits;
    /// Of its first value, from the start of its block.
    std::uint32_t offset : 8;
  };

  std::size_t start_of(std::size_t i) const { return starts_[i / block] + entries_[i].offset; }

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> starts_;
  std::vector<Number> values_;
};

}  // namespace kit::rewriting
