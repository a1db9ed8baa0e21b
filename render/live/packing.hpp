#pragma once

#include "render/live/lanes.hpp"

// The packed colours and normals of a Layer, eight at a time.
namespace render::lanes {

inline Float8 channel(const Int8& packed, int index) {
  return to_float(packed >> 8 * index & 255) * (1 / 255.F);
}

inline Int8 to_byte(const Float8& a) { return to_int(clamp(a, 0, 1) * 255 + 0.5F); }

inline Triple unpack_colour(const Int8& packed) {
  return {channel(packed, 0), channel(packed, 1), channel(packed, 2)};
}

inline Int8 pack_colour(const Triple& c) {
  return to_byte(c.x) | to_byte(c.y) << 8 | to_byte(c.z) << 16;
}

inline Int8 pack_normal(const Triple& n) {
  const Float8 scale = 511 / max(max(abs(n.x), abs(n.y)), max(abs(n.z), all(1e-30F)));
  return to_int(n.x * scale + 512.5F) | to_int(n.y * scale + 512.5F) << 10 |
         to_int(n.z * scale + 512.5F) << 20;
}

/// The same for one colour, whose alpha is left out, and for one normal.
inline std::int32_t pack_colour(const Float4& c) {
  const Int4 bytes =
      __builtin_convertvector(min(max(c, Float4{}), Float4{} + 1) * 255 + 0.5F, Int4);
  return bytes[0] | bytes[1] << 8 | bytes[2] << 16;
}

inline std::int32_t pack_normal(const Float4& n) {
  const Float4 size = abs(n);
  const float scale = 511 / max(max(size[0], size[1]), max(size[2], 1e-30F));
  const Int4 bits = __builtin_convertvector(n * scale + 512.5F, Int4);
  return bits[0] | bits[1] << 10 | bits[2] << 20;
}

/// Not of unit length.
inline Triple unpack_normal(const Int8& packed) {
  return {to_float((packed & 1023) - 512), to_float((packed >> 10 & 1023) - 512),
          to_float((packed >> 20 & 1023) - 512)};
}

/// A polynomial that is within 0.002 of the sRGB curve.
inline Triple to_linear(const Triple& c) {
  const auto one = [](const Float8& a) {
    return a * (a * (a * 0.305306011F + 0.682171111F) + 0.012522878F);
  };
  return {one(c.x), one(c.y), one(c.z)};
}

/// The sRGB curve, to within a step of 8 bits.
inline Triple to_srgb(const Triple& c) {
  const auto one = [](const Float8& linear) {
    const Float8 a = clamp(linear, 0, 1);
    const Float8 root = sqrt(a);
    const Float8 fourth = sqrt(root);
    const Float8 curve = root * 0.662002687F + fourth * 0.684122060F - sqrt(fourth) * 0.323583601F -
                         a * 0.022541147F;
    return a < 0.0031308F ? a * 12.92F : curve;
  };
  return {one(c.x), one(c.y), one(c.z)};
}

/// From 0 to 1, and evenly spread over any few neighbouring samples (Roberts, 2018).
inline Float8 dither(const Float8& x, const Float8& y, float phase) {
  return fraction(x * 0.7548777F + y * 0.5698403F + phase);
}

}  // namespace render::lanes
