#include "base/utf8.hpp"

#include <cstdint>
#include <optional>

namespace base {
namespace {

/// Reads one character and moves on, or returns nothing if the bytes there are not UTF-8.
std::optional<char32_t> next_utf8(std::string_view bytes, std::size_t& at) {
  const auto lead = std::uint8_t(bytes[at]);
  const int more = lead < 0x80 ? 0 : lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
  if (more > 0 && (lead < 0xc2 || lead > 0xf4 || at + more >= bytes.size())) return std::nullopt;
  char32_t c = more == 0 ? lead : lead & (0x3f >> more);
  for (int i = 1; i <= more; ++i) {
    if (!continues_utf8(bytes[at + i])) return std::nullopt;
    c = c << 6 | (bytes[at + i] & 0x3f);
  }
  const bool overlong = (more == 2 && c < 0x800) || (more == 3 && c < 0x10000);
  if (overlong || c > 0x10ffff || (c >= 0xd800 && c < 0xe000)) return std::nullopt;
  at += more + 1;
  return c;
}

char32_t from_windows_1252(std::uint8_t byte) {
  constexpr std::u32string_view high = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  return byte >= 0x80 && byte < 0xa0 ? high[byte - 0x80] : byte;
}

}  // namespace

char32_t next_character(std::string_view bytes, std::size_t& at) {
  const auto c = next_utf8(bytes, at);
  return c ? *c : from_windows_1252(bytes[at++]);
}

std::string encode_utf8(char32_t c) {
  const int more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  std::string text(1, char(more == 0 ? c : (0xff80 >> more & 0xff) | c >> 6 * more));
  for (int i = more - 1; i >= 0; --i) text += char(0x80 | (c >> 6 * i & 0x3f));
  return text;
}

std::u32string decode_utf8(std::string_view text) {
  std::u32string characters;
  for (std::size_t at = 0; at < text.size();) characters += next_character(text, at);
  return characters;
}

}  // namespace base
