#include <fmt/core.h>

#include <charconv>

#include "base/text.hpp"
#include "generators/vehicle/collada_document.hpp"
#include "grammars/source.hpp"

namespace vehicle::collada {

namespace {

std::string path_of_uri(std::string_view uri) {
  if (uri.starts_with("file://")) uri.remove_prefix(7);
  std::string path;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    std::uint8_t byte = 0;
    const bool escaped = uri[i] == '%' && i + 2 < uri.size() &&
                         std::from_chars(&uri[i + 1], &uri[i + 2] + 1, byte, 16).ec == std::errc();
    path += escaped ? char(byte) : uri[i];
    i += escaped ? 2 : 0;
  }
  return path;
}

Element named_within(Element parent, std::string_view name) {
  return parent.find_node([&](Element one) { return one.name() == name; });
}

Element parameter_of(Element effect, std::string_view sid) {
  return effect.find_node([&](Element one) {
    return one.name() == std::string_view("newparam") && one.attribute("sid").value() == sid;
  });
}

bool is_from_blender(Element root) {
  const auto contributors = root.child("asset").children("contributor");
  return std::any_of(contributors.begin(), contributors.end(), [](Element one) {
    return base::lower(one.child_value("authoring_tool")).find("blender") != std::string::npos;
  });
}

}  // namespace

Materials::Materials(const Document& document, std::filesystem::path folder, Model& model)
    : document_(document),
      folder_(std::move(folder)),
      model_(model),
      is_linear_(is_from_blender(document.root())) {}

Appearance Materials::appearance(Element instance) {
  const Element effect =
      document_.follow(document_.follow(instance, "target").child("instance_effect"), "url");
  // A <constant> material is unlit, and has its colour as an emission.
  Element paint = named_within(effect, "diffuse");
  if (!paint) paint = named_within(effect, "constant").child("emission");
  const std::vector<double> given = value_of(paint, effect, {1, 1, 1, 1});
  scene::Colour colour = Eigen::Array4d(given.data()).cast<float>();
  if (is_linear_) colour = from_linear(colour);
  const Element shading = paint ? paint.parent() : named_within(effect, "transparent").parent();
  // Writers that mean the opposite by these numbers make every opaque material invisible.
  if (const double opacity = opacity_of(shading, effect); opacity > 0 && opacity < 1)
    colour[3] = float(opacity);
  Appearance result{scene::to_rgba(colour)};
  const Element texture = paint.child("texture");
  const Element veil = shading.child("transparent").child("texture");
  if (texture) result.texture = picture_of(texture, effect);
  if (veil && picture_of(veil, effect) != result.texture)
    model_.warn("a separate picture for transparency is ignored; put the alpha into the colour's");
  result.coordinate_set = instance
                              .find_child_by_attribute("bind_vertex_input", "semantic",
                                                       texture.attribute("texcoord").value())
                              .attribute("input_set")
                              .value();
  return result;
}

std::vector<double> Materials::value_of(Element property, Element effect,
                                        std::vector<double> usual) const {
  if (const Element reference = property.child("param"))
    property = parameter_of(effect, reference.attribute("ref").value());
  for (const char* kind : {"color", "float4", "float"}) {
    if (property.child(kind)) return document_.numbers(property.child(kind), usual.size());
  }
  return usual;
}

/// The four modes of <transparent>, whose colour is scaled by <transparency>.
double Materials::opacity_of(Element shading, Element effect) const {
  const Element transparent = shading.child("transparent");
  if (transparent.child("texture")) return 1;
  const std::string_view mode = transparent.attribute("opaque").as_string("A_ONE");
  const std::vector<double> c = value_of(transparent, effect, {1, 1, 1, 1});
  const double luminance = 0.212671 * c[0] + 0.71516 * c[1] + 0.072169 * c[2];
  const double amount = (mode.starts_with("RGB") ? luminance : c[3]) *
                        value_of(shading.child("transparency"), effect, {1})[0];
  return mode.ends_with("ZERO") ? 1 - amount : amount;
}

/// A texture names a sampler, which names a surface, which names an image. Writers skip steps.
std::shared_ptr<const scene::Image> Materials::picture_of(Element texture, Element effect) {
  std::string name = texture.attribute("texture").value();
  for (const char* step : {"source", "init_from", "instance_image"}) {
    if (const Element next = named_within(parameter_of(effect, name), step))
      name = next.attribute("url").as_string(next.child_value());
  }
  const Element from = document_.find(texture, name).child("init_from");
  const std::string path =
      path_of_uri(base::trim((from.child("ref") ? from.child("ref") : from).child_value()));
  const auto [entry, is_new] = pictures_.try_emplace(path);
  try {
    if (is_new) {
      entry->second =
          std::make_shared<scene::Image>(scene::load_image(grammars::resolve_path(folder_, path)));
    }
  } catch (const std::runtime_error& error) {
    model_.warn(fmt::format("a texture is left out: {}", error.what()));
  }
  return entry->second;
}

}  // namespace vehicle::collada
