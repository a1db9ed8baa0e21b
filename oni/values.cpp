#include "oni/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "oni/base64.hpp"

namespace oni {

static_assert(std::endian::native == std::endian::little, "packed numbers are copied as they are");

Data Data::from_base64(std::string_view text) {
  if (text.size() % 4 != 0) throw BadMessage("base64 data must come in groups of 4 characters");
  Data data;
  data.length_ = text.size();
  data.text_ = std::make_shared_for_overwrite<char[]>(text.size());
  text.copy(data.text_.get(), text.size());
  return data;
}

Data Data::from_bytes(std::span<const std::byte> bytes) {
  Data data;
  data.length_ = (bytes.size() + 2) / 3 * 4;
  data.text_ = std::make_shared_for_overwrite<char[]>(data.length_);
  base64::encode(bytes, data.text_.get());
  return data;
}

std::size_t Data::size() const { return base64::decoded_size(base64()); }

void Data::unpack_to(void* destination) const {
  if (!base64::decode(base64(), static_cast<std::byte*>(destination))) {
    throw BadMessage("the data is not base64");
  }
}

std::size_t Data::count(std::size_t item_size) const {
  if (size() % item_size != 0) {
    throw BadMessage(
        fmt::format("the data has {} bytes, expected a multiple of {}", size(), item_size));
  }
  return size() / item_size;
}

}  // namespace oni
