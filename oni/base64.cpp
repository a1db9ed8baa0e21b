#include "oni/base64.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace oni::base64 {
namespace {

constexpr std::string_view alphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

constexpr auto sextets = [] {
  std::array<std::uint8_t, 256> table{};
  table.fill(0xff);
  for (std::size_t i = 0; i < alphabet.size(); ++i) table[std::uint8_t(alphabet[i])] = i;
  return table;
}();

// Each of these does as many whole groups (3 bytes, 4 characters) as it can, and returns how many.
#if defined(__x86_64__)
// Muła and Lemire, "Faster Base64 Encoding and Decoding using AVX2 Instructions" (2018).
#define BOTH_LANES(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))

bool has_vectors() { return __builtin_cpu_supports("avx2") != 0; }

[[gnu::target("avx2")]] std::size_t encode_groups(std::span<const std::byte> in, char* out) {
  const auto spread = BOTH_LANES(1, 0, 2, 1, 4, 3, 5, 4, 7, 6, 8, 7, 10, 9, 11, 10);
  const auto offsets = BOTH_LANES(71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 65, 0, 0);
  std::size_t groups = 0;
  for (; groups * 3 + 28 <= in.size(); groups += 8) {
    const std::byte* at = in.data() + groups * 3;
    auto v = _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(at + 12),
                                 reinterpret_cast<const __m128i*>(at));
    v = _mm256_shuffle_epi8(v, spread);
    v = _mm256_mulhi_epu16(v & _mm256_set1_epi32(0x0fc0fc00), _mm256_set1_epi32(0x04000040)) |
        _mm256_mullo_epi16(v & _mm256_set1_epi32(0x003f03f0), _mm256_set1_epi32(0x01000010));
    const auto range = _mm256_subs_epu8(v, _mm256_set1_epi8(51)) |
                       (_mm256_cmpgt_epi8(_mm256_set1_epi8(26), v) & _mm256_set1_epi8(13));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + groups * 4),
                        _mm256_add_epi8(v, _mm256_shuffle_epi8(offsets, range)));
  }
  return groups;
}

[[gnu::target("avx2")]] std::size_t decode_groups(std::string_view in, std::byte* out) {
  const auto by_low = BOTH_LANES(21, 17, 17, 17, 17, 17, 17, 17, 17, 17, 19, 26, 27, 27, 27, 26);
  const auto by_high = BOTH_LANES(16, 16, 1, 2, 4, 8, 4, 8, 16, 16, 16, 16, 16, 16, 16, 16);
  const auto offsets = BOTH_LANES(0, 16, 19, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0);
  const auto gather = BOTH_LANES(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, -1, -1, -1, -1);
  const auto slash = _mm256_set1_epi8('/');
  std::size_t groups = 0;
  // A store writes 8 bytes past its 24, so enough text must follow to own them.
  for (; groups * 4 + 48 <= in.size(); groups += 8) {
    auto v = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in.data() + groups * 4));
    const auto high = _mm256_srli_epi32(v, 4) & slash;
    if (!_mm256_testz_si256(_mm256_shuffle_epi8(by_low, v & slash),
                            _mm256_shuffle_epi8(by_high, high))) {
      break;
    }
    const auto range = _mm256_add_epi8(_mm256_cmpeq_epi8(v, slash), high);
    v = _mm256_add_epi8(v, _mm256_shuffle_epi8(offsets, range));
    v = _mm256_maddubs_epi16(v, _mm256_set1_epi32(0x01400140));
    v = _mm256_shuffle_epi8(_mm256_madd_epi16(v, _mm256_set1_epi32(0x00011000)), gather);
    v = _mm256_permutevar8x32_epi32(v, _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 7, 7));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + groups * 3), v);
  }
  return groups;
}
#else
bool has_vectors() { return false; }
std::size_t encode_groups(std::span<const std::byte>, char*) { return 0; }
std::size_t decode_groups(std::string_view, std::byte*) { return 0; }
#endif

}  // namespace

void encode(std::span<const std::byte> bytes, char* out, Path path) {
  std::size_t group = path == Path::fastest && has_vectors() ? encode_groups(bytes, out) : 0;
  for (; group * 3 < bytes.size(); ++group) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - group * 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < count; ++i) {
      bits |= std::uint32_t(bytes[group * 3 + i]) << (16 - 8 * i);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      out[group * 4 + i] = i <= count ? alphabet[bits >> (18 - 6 * i) & 63] : '=';
    }
  }
}

std::size_t decoded_size(std::string_view text) {
  return text.size() / 4 * 3 - text.ends_with('=') - text.ends_with("==");
}

bool decode(std::string_view text, std::byte* out, Path path) {
  const std::size_t size = decoded_size(text);
  std::size_t group = path == Path::fastest && has_vectors() ? decode_groups(text, out) : 0;
  for (; group * 3 < size; ++group) {
    const std::size_t count = std::min<std::size_t>(3, size - group * 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i <= count; ++i) {
      const std::uint8_t sextet = sextets[std::uint8_t(text[group * 4 + i])];
      if (sextet > 63) return false;
      bits |= std::uint32_t(sextet) << (18 - 6 * i);
    }
    for (std::size_t i = 0; i < count; ++i) out[group * 3 + i] = std::byte(bits >> (16 - 8 * i));
  }
  return true;
}

}  // namespace oni::base64
