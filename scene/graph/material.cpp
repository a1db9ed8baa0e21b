#include "scene/graph/material.hpp"

namespace scene {

Texture::Texture(Image picture) : image(std::move(picture)) {
  Eigen::Array4d sum = Eigen::Array4d::Zero();
  for (const Rgba pixel : image.pixels) sum += to_colour(pixel).cast<double>();
  mean = (sum / double(std::max<std::size_t>(1, image.pixels.size()))).cast<float>();
}

bool Material::is_plain() const {
  static const Material usual;
  return !texture && !substance && !ambient && shininess == usual.shininess &&
         (specular == usual.specular).all() && (emissive == usual.emissive).all();
}

void Material::make_of(const Substance& stuff) {
  substance = stuff;
  const float strength =
      0.2F + 0.8F * std::max({stuff.metal, stuff.glass, 1 - 2 * stuff.roughness});
  specular = {strength, strength, strength, 1};
  // In grey, since a paint may still change its colour.
  if (stuff.glow > 0) emissive.head<3>() = 0.6F * std::min(stuff.glow, 1.F);
  shininess = std::clamp(2 / (std::pow(stuff.roughness, 4.F) + 1e-6F) - 2, 1.F, 300.F);
}

const MaterialPtr& default_material() {
  static const MaterialPtr material =
      std::make_shared<Material>(Material{"", to_colour({204, 163, 102, 255})});
  return material;
}

MaterialPtr plain_material(Rgba colour) {
  return std::make_shared<Material>(Material{colour_name(colour), to_colour(colour)});
}

}  // namespace scene
