#include "generators/vehicle/gltf_document.hpp"

namespace vehicle::gltf {
namespace {

using tinygltf::Value;

/// Null where an object has no such member.
Value member(const Value& object, const std::string& name) {
  return object.Has(name) ? object.Get(name) : Value();
}

Value extension(const tinygltf::ExtensionMap& extensions, const std::string& name) {
  return extensions.contains(name) ? extensions.at(name) : Value();
}

/// A member that is a number, or an array of as many numbers as `usual` has.
std::vector<double> numbers_in(const Value& object, const std::string& name,
                               std::vector<double> usual) {
  if (!object.Has(name)) return usual;
  const Value& given = object.Get(name);
  const bool single = usual.size() == 1;
  for (std::size_t i = 0; i < usual.size(); ++i) {
    const bool is_row = !single && given.ArrayLen() == usual.size();
    const Value& one = is_row ? given.Get(int(i)) : given;
    if (!one.IsNumber() || !(single || is_row))
      fail(fmt::format("expected {} number{} as {}", usual.size(), single ? "" : "s", name));
    usual[i] = one.GetNumberAsDouble();
  }
  return usual;
}

int index_in(const Value& object, const std::string& name, int usual) {
  return int(std::clamp(numbers_in(object, name, {double(usual)})[0], -1.0, 1e9));
}

/// KHR_texture_transform. Its turn is anticlockwise in the picture, where v runs downwards.
Eigen::Affine2d texture_transform(const Value& given) {
  const std::vector<double> offset = numbers_in(given, "offset", {0, 0});
  const std::vector<double> scale = numbers_in(given, "scale", {1, 1});
  return Eigen::Translation2d(offset[0], offset[1]) *
         Eigen::Rotation2Dd(-numbers_in(given, "rotation", {0})[0]) *
         Eigen::Scaling(scale[0], scale[1]);
}

}  // namespace

/// The base colour of a material, or the diffuse one of KHR_materials_pbrSpecularGlossiness.
struct Materials::Base {
  explicit Base(const tinygltf::Material& material) {
    const Value older = extension(material.extensions, "KHR_materials_pbrSpecularGlossiness");
    const tinygltf::TextureInfo& info = material.pbrMetallicRoughness.baseColorTexture;
    factor = material.pbrMetallicRoughness.baseColorFactor;
    texture = info.index;
    coordinates = info.texCoord;
    Value moved = extension(info.extensions, "KHR_texture_transform");
    if (older.IsObject()) {
      const Value diffuse = member(older, "diffuseTexture");
      factor = numbers_in(older, "diffuseFactor", {1, 1, 1, 1});
      texture = index_in(diffuse, "index", -1);
      coordinates = index_in(diffuse, "texCoord", 0);
      moved = member(member(diffuse, "extensions"), "KHR_texture_transform");
    }
    coordinates = index_in(moved, "texCoord", coordinates);
    transform = texture_transform(moved);
  }

  std::vector<double> factor;
  int texture;
  int coordinates;
  Eigen::Affine2d transform;
};

void Materials::apply(const tinygltf::Primitive& primitive, Surface& surface) {
  const std::size_t count = surface.mesh.positions.size();
  const tinygltf::Material material =
      primitive.material < 0 ? tinygltf::Material()
                             : item(document_.file().materials, primitive.material, "material");
  const Base base(material);
  const bool blends = material.alphaMode == "BLEND";
  const bool masks = material.alphaMode == "MASK";
  const Rows colours = primitive.attributes.contains("COLOR_0")
                           ? document_.read_accessor(primitive.attributes.at("COLOR_0"), 3, count)
                           : Rows::Ones(long(count), 3);
  std::vector<double> alphas;
  for (const auto& row : colours.rowwise()) {
    const auto channel = [&](int i) {
      return (i < row.size() ? row[i] : 1) * item(base.factor, i, "colour channel");
    };
    alphas.push_back(channel(3));
    surface.mesh.colours.push_back(
        scene::to_rgba(from_linear({float(channel(0)), float(channel(1)), float(channel(2)),
                                    blends ? float(channel(3)) : 1})));
  }
  const auto coordinates = primitive.attributes.find(fmt::format("TEXCOORD_{}", base.coordinates));
  if (coordinates != primitive.attributes.end() && count > 0) {
    const Rows places = document_.read_accessor(coordinates->second, 2, count);
    for (const auto& row : places.rowwise()) {
      const Eigen::Vector2d place = base.transform * Eigen::Vector2d(row[0], row[1]);
      surface.mesh.texture_coordinates.emplace_back(place.x(), 1 - place.y());
    }
    // A mask tests the product of the picture's alpha and the surface's.
    const double cutoff = material.alphaCutoff / std::max(std::ranges::max(alphas), 1e-9);
    if (base.texture >= 0) add_texture(base, blends ? -1 : masks ? cutoff : 0, surface);
  } else if (base.texture >= 0) {
    model_.warn(
        fmt::format("a texture is left out, since its mesh has no TEXCOORD_{}", base.coordinates));
  }
  if (masks) apply_cutoff(surface, alphas, material.alphaCutoff);
}

void Materials::add_texture(const Base& base, double cutoff, Surface& surface) {
  const tinygltf::Model& file = document_.file();
  const tinygltf::Texture& texture = item(file.textures, base.texture, "texture");
  if (texture.source < 0)
    return model_.warn("a texture is left out, since it has no PNG or JPEG picture");
  if (texture.sampler >= 0) {
    const tinygltf::Sampler& sampler = item(file.samplers, texture.sampler, "sampler");
    const auto leaves_picture = [&](const Eigen::Vector2f& place) {
      return (sampler.wrapS != TINYGLTF_TEXTURE_WRAP_REPEAT && std::abs(place.x() - 0.5) > 0.51) ||
             (sampler.wrapT != TINYGLTF_TEXTURE_WRAP_REPEAT && std::abs(place.y() - 0.5) > 0.51);
    };
    if (std::ranges::any_of(surface.mesh.texture_coordinates, leaves_picture))
      model_.warn("a texture is repeated beyond its edge, and not clamped or mirrored");
  }
  const tinygltf::Image& image = item(file.images, texture.source, "image");
  auto& picture = pictures_[{texture.source, cutoff}];
  if (!picture) {
    scene::Image decoded = scene::decode_image(std::string(image.image.begin(), image.image.end()),
                                               image.uri.empty() ? image.name : image.uri);
    model_.spend(decoded.pixels.size() / 8);
    for (scene::Rgba& pixel : decoded.pixels) {
      if (cutoff >= 0) pixel[3] = pixel[3] >= 255 * cutoff ? 255 : 0;
    }
    picture = std::make_shared<scene::Image>(std::move(decoded));
  }
  surface.texture = picture;
}

}  // namespace vehicle::gltf
