#pragma once

#include <deque>
#include <map>
#include <utility>

#include "scene/graph/primitive.hpp"

namespace kit {

using scene::Affine;
using scene::Colour;
using scene::Count;
using scene::Vec3;

/// A colour, a texture, a tint, a tinted texture, or nothing: a layer, as in scene/graph/paint.hpp.
struct Paint {
  Colour add = Colour::Zero();
  float keep = 1;
  /// From Shapes::texture(); 0 is none.
  std::uint32_t texture = 0;

  static Paint solid(const Colour& colour) { return {colour, 0}; }
  static Paint tint(const Colour& colour, float amount) { return {colour * amount, 1 - amount}; }
  bool is_none() const { return keep == 1 && texture == 0; }
  bool covers() const { return texture != 0 || keep == 0; }
  Paint over(const Paint& inner) const { return scene::layered(*this, inner); }
};

using ShapeId = std::uint32_t;

/// The shapes that every graph starts with.
inline constexpr ShapeId nothing = 0;
inline constexpr ShapeId cube = 1;
inline constexpr ShapeId sphere = 2;
inline constexpr ShapeId cylinder = 3;
inline constexpr ShapeId cone = 4;

/// `outer * inner`. Eigen's own product is not inlined.
[[gnu::always_inline]] inline Affine compose(const Affine& outer, const Affine& inner) {
  Affine product;
  const double* a = outer.data();
#pragma GCC unroll 4
  for (std::ptrdiff_t column = 0; column < 12; column += 3) {
    const double* b = inner.data() + column;
#pragma GCC unroll 3
    for (int row = 0; row < 3; ++row) {
      const double sum = a[row] * b[0] + a[3 + row] * b[1] + a[6 + row] * b[2];
      product.data()[column + row] = column == 9 ? sum + a[9 + row] : sum;
    }
  }
  return product;
}

struct Placed {
  ShapeId shape = nothing;
  Affine transform = Affine::Identity();
  Paint paint;

  /// `inner`, seen from where this one is placed.
  Placed operator*(const Placed& inner) const {
    return {inner.shape, compose(transform, inner.transform), paint.over(inner.paint)};
  }
};

/// The shape graph of a derivation. A shape is made once and placed as often as it occurs.
class Shapes {
 public:
  struct Shape {
    /// Empty for a part or a site.
    std::vector<Placed> children;
    Count parts = 0;
    Count sites = 0;
    std::string nonterminal;
    /// How it looks unpainted, for tints.
    Colour colour = scene::default_material()->diffuse;
    /// Its name on the wire, once it has been sent.
    std::string name;
    std::optional<oni::AddMesh> unsent_mesh;
    /// Whether all of it has `colour`, so that a tint makes one colour of it.
    bool one_colour = false;
    /// Roughly how large it is, and a point in it, to tell where single precision will do.
    double size = 1;
    Vec3 anchor = Vec3::Zero();
    /// What a part is made of, and the part whose form it has unless that is its own mesh.
    std::optional<scene::Substance> substance;
    ShapeId form = nothing;
  };

  Shapes();

  ShapeId mesh(const scene::Mesh& mesh);
  ShapeId mesh(const scene::Mesh& mesh, const scene::Substance& substance);
  /// A part of one colour, made of something. Paints then change only its colour.
  ShapeId made_of(ShapeId part, const scene::Substance& substance);
  ShapeId group(std::vector<Placed> children);
  /// A place for the arranger to fill with another generator's result.
  ShapeId site(const std::string& nonterminal);
  /// A paint with the image, multiplied by a colour.
  Paint texture(const scene::Image& image, const Colour& colour = Colour::Ones());
  Paint texture(const scene::Image& image, const Colour& colour, const scene::Substance& substance);

  /// The texture that looks like a tinted one, since a coat or a batch cannot hold both.
  std::uint32_t tinted_texture(const Paint& paint);
  /// The shape under a tint, as a shape of its own. Tints that look alike get the same one.
  ShapeId tinted_shape(ShapeId id, const Paint& tint);

  const Shape& operator[](ShapeId id) const { return shapes_[id]; }
  oni::Names nonterminals() const;

  /// Sends what the receiver lacks of a shape, and returns its name. A shape that is used only
  /// once is merged into its user, so a long chain arrives as one wide primitive.
  const std::string& define(ShapeId id, const oni::Sink& sink);
  oni::Coat define(const Paint& paint, const oni::Sink& sink);

  /// Goes through the graph depth first, without recursion. `visit` returns whether to open a
  /// shape.
  template <class Visit>
  void walk(const Placed& root, Visit visit) const {
    if (!visit(root)) return;
    std::vector<std::pair<Placed, std::size_t>> path{{root, 0}};
    while (!path.empty()) {
      auto& [parent, index] = path.back();
      const std::vector<Placed>& children = shapes_[parent.shape].children;
      if (index == children.size()) {
        path.pop_back();
      } else if (const Placed child = parent * children[index++]; visit(child)) {
        path.emplace_back(child, 0);
      }
    }
  }

 private:
  struct Texture {
    std::vector<oni::Command> unsent;
    Colour colour;
    /// The texture that holds its image, if another does.
    std::uint32_t base;
  };

  ShapeId add(Shape shape);
  void send_part(const std::string& name, Shape& part, const oni::Sink& sink);
  void send_group(const std::string& name, std::span<const Placed> children, const oni::Sink& sink);

  std::deque<Shape> shapes_;
  std::unordered_map<std::string, ShapeId> sites_;
  std::vector<Texture> textures_;
  std::map<std::pair<std::uint32_t, scene::Rgba>, std::uint32_t> tinted_textures_;
  std::map<std::tuple<ShapeId, scene::Rgba, long>, ShapeId> tinted_shapes_;
  std::map<std::pair<ShapeId, scene::Substance>, ShapeId> remade_parts_;
};

/// A cuboid between two corners.
Placed cuboid(const Vec3& low, const Vec3& high, const Paint& paint = {});

/// A frustum that stands on the origin, along +y. Cylinders and cones are the built-in ones,
/// unless fewer than 12 `segments` are asked for.
Placed frustum(Shapes& shapes, double bottom_radius, double top_radius, double height,
               int segments = 24);

}  // namespace kit
