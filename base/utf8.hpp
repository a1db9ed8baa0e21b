#pragma once

#include <string>
#include <string_view>

namespace base {

/// Whether the byte is one of those that follow the first of a character.
inline bool continues_utf8(char byte) { return (byte & 0xc0) == 0x80; }

/// Reads the character at `at`, and moves past it. A byte that is not UTF-8 is taken as
/// Windows-1252, which also suits files of mixed origin.
char32_t next_character(std::string_view bytes, std::size_t& at);

std::string encode_utf8(char32_t character);
/// Bytes that are not UTF-8 are taken as Windows-1252.
std::u32string decode_utf8(std::string_view text);

}  // namespace base
