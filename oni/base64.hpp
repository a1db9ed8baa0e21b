#pragma once

#include <cstddef>
#include <span>
#include <string_view>

/// RFC 4648 base64 with padding. Text lengths are multiples of 4.
namespace oni::base64 {

/// `plain` never uses vector instructions; the tests hold the fast path against it.
enum class Path { fastest, plain };

/// Writes 4 characters for every 3 bytes begun.
void encode(std::span<const std::byte> bytes, char* out, Path path = Path::fastest);
std::size_t decoded_size(std::string_view text);
/// Writes decoded_size(text) bytes. Returns false if the text holds a foreign character.
bool decode(std::string_view text, std::byte* out, Path path = Path::fastest);

}  // namespace oni::base64
