#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace oni {

/// A well-framed message that is wrong. It is skipped, and the stream goes on.
struct BadMessage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Column by column.
using Matrix = std::array<double, 16>;
/// Multiplied in the order written; empty is the identity.
using Trafos = std::vector<Matrix>;

struct Point {
  std::array<double, 3> position{};
  std::optional<std::array<double, 2>> texture;
  bool operator==(const Point&) const = default;
};

/// What a child of `combPrim` is painted with. An amount below 1 mixes a plain colour in.
struct Coat {
  std::string texture;
  double amount = 1;
  bool operator==(const Coat&) const = default;
};

/// Packed bytes. They stay in base64 until someone needs them, and copies share the text.
class Data {
 public:
  Data() = default;
  /// Throws BadMessage on an impossible length; the characters are checked on unpacking.
  static Data from_base64(std::string_view text);
  static Data from_bytes(std::span<const std::byte> bytes);
  template <class Range>
  static Data pack(const Range& items) {
    return from_bytes(std::as_bytes(std::span(items)));
  }

  std::string_view base64() const { return {text_.get(), length_}; }
  /// The number of bytes that the text stands for.
  std::size_t size() const;
  /// Writes size() bytes. Throws BadMessage if the text is not base64.
  void unpack_to(void* destination) const;
  /// Throws BadMessage unless the bytes are a whole number of items.
  template <class T>
  std::size_t count() const {
    return count(sizeof(T));
  }
  std::size_t count(std::size_t item_size) const;
  template <class T>
  std::vector<T> unpack() const {
    std::vector<T> items(count<T>());
    unpack_to(items.data());
    return items;
  }

  bool operator==(const Data& other) const { return base64() == other.base64(); }

 private:
  std::shared_ptr<char[]> text_;
  std::size_t length_ = 0;
};

}  // namespace oni
