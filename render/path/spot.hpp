#pragma once

#include "render/path/graph.hpp"

namespace render::path {

/// A point on a part, in the part's own frame.
struct Spot {
  const Node* node = nullptr;
  /// A triangle, or a face as in Span.
  std::uint32_t face = 0;
  /// On a solid, the point. On a triangle, the shares of its three corners.
  Float4 place{};
};

/// How textures are used.
struct Texturing {
  bool shown = true;
  /// A texel is then either there or not.
  bool alpha_test = false;
};

struct Paint {
  /// sRGB and alpha.
  scene::Colour colour = scene::Colour::Ones();
  const scene::Material* material = nullptr;
};

Paint paint_at(const Spot& spot, const scene::Look& look, Texturing texturing);

/// Of any length: the normal of the face itself, and then the one that it is lit by.
std::array<Float4, 2> normals_at(const Spot& spot);

/// From sRGB, by a table. The alpha is dropped.
Float4 linear_of(const scene::Colour& colour);

}  // namespace render::path
