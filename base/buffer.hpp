#pragma once

#include <cstddef>
#include <type_traits>

namespace base {

/// Memory that is not cleared. A large block lies in huge pages, and grows without being copied.
class Block {
 public:
  Block() = default;
  Block(const Block& other);
  Block(Block&& other) noexcept;
  Block& operator=(Block other) noexcept;
  ~Block();

  void* data() const { return data_; }
  std::size_t size() const { return size_; }
  /// At least doubles it, and keeps what it holds. Throws std::bad_alloc.
  void grow_to(std::size_t size);

 private:
  void* data_ = nullptr;
  std::size_t size_ = 0;
};

/// Room for plain values, for those who count them themselves.
template <class Item>
class Buffer {
  static_assert(std::is_trivially_copyable_v<Item>);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t count) { reserve(count); }

  void reserve(std::size_t count) {
    if (count * sizeof(Item) > block_.size()) block_.grow_to(count * sizeof(Item));
  }
  Item* data() { return static_cast<Item*>(block_.data()); }
  const Item* data() const { return static_cast<const Item*>(block_.data()); }
  Item& operator[](std::size_t index) { return data()[index]; }
  const Item& operator[](std::size_t index) const { return data()[index]; }

 private:
  Block block_;
};

}  // namespace base
