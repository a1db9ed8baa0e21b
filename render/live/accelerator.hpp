#pragma once

#include "render/live/assets.hpp"

namespace render {

/// An opaque part, or a whole shared shape, that the cut leaves to an Accelerator.
struct Instance {
  /// Instances that agree in this are drawn together.
  struct Kind {
    /// One of these two: a mesh, or the points of an impostor.
    const scene::Primitive* primitive = nullptr;
    const Impostor* points = nullptr;
    /// Null unless its texture is shown.
    const scene::Material* textured = nullptr;
    std::uint32_t section = 0;
    /// A round built-in shape has 8 · 2^level segments.
    std::uint8_t level = 0;
    bool vertex_colours = false;
    /// Texels are left out up to this alpha.
    float least_alpha = -1;
    auto operator<=>(const Kind&) const = default;
  };
  /// What goes into the vertex buffer.
  struct Attributes {
    std::array<float, 12> view_from_part;
    /// The colour of a vertex is multiplied by the first, and the second is added. Their fourth
    /// numbers do the same to its index into Glosses, which for a mesh is taken as 0.
    std::array<float, 4> scale;
    std::array<float, 4> add;
    auto operator<=>(const Attributes&) const = default;
  };

  Kind kind;
  Attributes attributes;
  auto operator<=>(const Instance&) const = default;
};

/// Another way to draw opaque things, such as a graphics card.
class Accelerator {
 public:
  virtual ~Accelerator() = default;

  /// Fills the layer with the instances, which are ordered by kind, and lie within these depths.
  /// Throws std::runtime_error.
  virtual void draw(const Lens& lens, std::array<float, 2> depths,
                    std::span<const Instance> instances, Layer& layer) = 0;
};

}  // namespace render
