#pragma once

#include <memory>

#include "scene/graph/image.hpp"
#include "scene/graph/paint.hpp"
#include "scene/graph/substance.hpp"

namespace scene {

struct Texture {
  explicit Texture(Image picture);
  Image image;
  Colour mean;
};

struct Material {
  std::string name;
  /// Multiplies the texture and the vertex colours.
  Colour diffuse = Colour::Ones();
  /// Absent where it follows the diffuse colour.
  std::optional<Colour> ambient;
  Colour specular{0.25F, 0.25F, 0.25F, 1};
  Colour emissive{0, 0, 0, 1};
  float shininess = 40;
  std::shared_ptr<const Texture> texture;
  std::string texture_name;
  /// The path of a `loadTex` that is left to a later receiver.
  std::string texture_path;
  /// Without one, it is what its highlight suggests.
  std::optional<Substance> substance;

  /// Gives it a substance, and the highlight that suggests that.
  void make_of(const Substance& stuff);
  /// Whether a paint of this material changes only the colour of the other one.
  bool only_colours(const Material& other) const {
    return other.substance && !other.texture && is_plain();
  }
  /// Whether it differs from the default in its diffuse colour alone.
  bool is_plain() const;
  /// How it looks from afar.
  Colour mean() const { return texture ? diffuse * texture->mean : diffuse; }
};

/// Materials never change once shared. Stream::replace_material() is how one is edited.
using MaterialPtr = std::shared_ptr<const Material>;

const MaterialPtr& default_material();
MaterialPtr plain_material(Rgba colour);

/// What the paints on the way down from an entity do to a part: a layer, as in paint.hpp.
struct Look {
  Colour add = Colour::Zero();
  float keep = 1;
  const Material* material = nullptr;
  /// Multiplies the alpha, whichever material wins.
  float opacity = 1;

  static Look plain(Rgba colour) { return {to_colour(colour), 0, default_material().get()}; }
  bool covers() const { return material != nullptr; }
  /// This look over an inner one.
  Look over(const Look& inner) const {
    Look both = layered(*this, inner);
    if (material && inner.material && material->only_colours(*inner.material))
      both = {keep * material->diffuse + add, 0, inner.material};
    both.opacity = opacity * inner.opacity;
    return both;
  }
  const Material& material_of(const Material& own) const {
    return material && !material->only_colours(own) ? *material : own;
  }
  Colour diffuse_of(const Material& own) const {
    return applied(material ? material->diffuse : own.diffuse);
  }
  /// The mean colour of something whose own mean colour is given.
  Colour mean_of(const Colour& own) const { return applied(material ? material->mean() : own); }
  Colour applied(const Colour& colour) const {
    return (keep * colour + add) * Colour(1, 1, 1, opacity);
  }
};

/// A paint as it is stored. With an amount below 1, the material's colour is only mixed in.
struct Coat {
  MaterialPtr material;
  float amount = 1;
  float opacity = 1;

  Look look() const {
    if (!material || amount == 1) return {.material = material.get(), .opacity = opacity};
    return {amount * material->diffuse, 1 - amount, nullptr, opacity};
  }
};

}  // namespace scene
