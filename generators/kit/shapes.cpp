#include "generators/kit/shapes.hpp"

#include <fmt/core.h>

#include <cassert>

#include "scene/geometry/shapes.hpp"

namespace kit {
namespace {

std::string texture_name(std::size_t number) { return fmt::format("t{}", number); }

oni::CreateMat multiplied(std::size_t number, std::size_t image, const Colour& colour) {
  const std::array<double, 4> factor{colour[0], colour[1], colour[2], colour[3]};
  return {texture_name(number),  texture_name(image), factor, factor,
          {0.25, 0.25, 0.25, 1}, {0, 0, 0, 1},        40};
}

/// With the highlight that suggests the substance to receivers that know none.
oni::CreateMat material_of(const std::string& name, const std::string& image, const Colour& colour,
                           const scene::Substance& substance) {
  scene::Material like;
  like.make_of(substance);
  const std::array<double, 4> factor{colour[0], colour[1], colour[2], colour[3]};
  const double strength = like.specular[0];
  return {name + substance.suffix(),         image,        factor,        factor,
          {strength, strength, strength, 1}, {0, 0, 0, 1}, like.shininess};
}

}  // namespace

Shapes::Shapes() : textures_{{{}, Colour::Ones(), 0}} {
  add({});
  for (const char* name : {"@cube", "@sphere", "@cylinder", "@cone"})
    add({.parts = 1, .name = name, .one_colour = true});
}

ShapeId Shapes::add(Shape shape) {
  shapes_.push_back(std::move(shape));
  return shapes_.size() - 1;
}

ShapeId Shapes::mesh(const scene::Mesh& mesh) {
  Eigen::AlignedBox3f box;
  for (const scene::Vec3f& position : mesh.positions) box.extend(position);
  return add({.parts = 1,
              .unsent_mesh = scene::to_wire("", mesh, ""),
              .one_colour = mesh.colours.empty(),
              .size = box.isEmpty() ? 0 : box.sizes().maxCoeff()});
}

ShapeId Shapes::mesh(const scene::Mesh& mesh, const scene::Substance& substance) {
  const ShapeId id = this->mesh(mesh);
  shapes_[id].substance = substance;
  return id;
}

ShapeId Shapes::made_of(ShapeId part, const scene::Substance& substance) {
  const Shape& plain = shapes_[part];
  if (!plain.one_colour) return part;
  ShapeId& made = remade_parts_[{part, substance}];
  if (made == nothing) {
    made = add({.parts = 1,
                .colour = plain.colour,
                .one_colour = true,
                .size = plain.size,
                .anchor = plain.anchor,
                .substance = substance,
                .form = part});
  }
  return made;
}

ShapeId Shapes::group(std::vector<Placed> children) {
  std::erase_if(children, [](const Placed& child) { return child.shape == nothing; });
  if (children.empty()) return nothing;
  Shape shape{.children = std::move(children), .size = 0};
  for (const Placed& child : shape.children) {
    assert(child.shape < shapes_.size());
    const Shape& inner = shapes_[child.shape];
    if (inner.parts > 0) {
      const Vec3 anchor = child.transform.linear() * inner.anchor + child.transform.translation();
      if (shape.parts == 0) shape.anchor = anchor;
      shape.size = std::max({shape.size, (anchor - shape.anchor).cwiseAbs().maxCoeff(),
                             inner.size * child.transform.linear().cwiseAbs().maxCoeff()});
    }
    shape.parts = std::min(1e300L, shape.parts + inner.parts);
    shape.sites = std::min(1e300L, shape.sites + inner.sites);
  }
  return add(std::move(shape));
}

ShapeId Shapes::site(const std::string& nonterminal) {
  ShapeId& id = sites_[nonterminal];
  if (id == nothing) id = add({.sites = 1, .nonterminal = nonterminal});
  return id;
}

oni::Names Shapes::nonterminals() const {
  oni::Names names;
  for (const auto& entry : sites_) names.push_back(entry.first);
  std::ranges::sort(names);
  return names;
}

Paint Shapes::texture(const scene::Image& image, const Colour& colour) {
  const auto number = std::uint32_t(textures_.size());
  textures_.push_back({{scene::to_wire(texture_name(number), image)}, colour, 0});
  if (!colour.isOnes()) textures_.back().unsent.emplace_back(multiplied(number, number, colour));
  return {.texture = number};
}

Paint Shapes::texture(const scene::Image& image, const Colour& colour,
                      const scene::Substance& substance) {
  const Paint paint = texture(image);
  const std::string name = texture_name(paint.texture);
  oni::CreateMat material = material_of(name, name, colour, substance);
  Texture& made = textures_.back();
  made.colour = colour;
  made.unsent.emplace_back(material);
  material.texture = std::exchange(material.name, name);
  made.unsent.emplace_back(material);
  return paint;
}

std::uint32_t Shapes::tinted_texture(const Paint& paint) {
  assert(paint.texture != 0 && paint.texture < textures_.size());
  if (paint.keep == 1) return paint.texture;
  const scene::Rgba bytes =
      scene::to_rgba(paint.keep * textures_[paint.texture].colour + paint.add);
  const auto [entry, is_new] =
      tinted_textures_.try_emplace({paint.texture, bytes}, textures_.size());
  if (is_new) {
    const Colour colour = scene::to_colour(bytes);
    textures_.push_back(
        {{multiplied(entry->second, paint.texture, colour)}, colour, paint.texture});
  }
  return entry->second;
}

ShapeId Shapes::tinted_shape(ShapeId id, const Paint& tint) {
  assert(!tint.covers());
  ShapeId& made = tinted_shapes_[{id, scene::to_rgba(tint.add), std::lround(tint.keep * 1024)}];
  if (made == nothing) made = group({{id, Affine::Identity(), tint}});
  return made;
}

oni::Coat Shapes::define(const Paint& paint, const oni::Sink& sink) {
  if (paint.is_none()) return {};
  if (paint.texture == 0) {
    const float amount = scene::amount_of(paint.keep);
    return {scene::colour_name(scene::to_rgba(paint.add / amount)), amount};
  }
  const std::uint32_t number = tinted_texture(paint);
  if (const std::uint32_t base = textures_[number].base) define({.texture = base}, sink);
  for (const oni::Command& command : std::exchange(textures_[number].unsent, {})) sink(command);
  return {texture_name(number)};
}

const std::string& Shapes::define(ShapeId id, const oni::Sink& sink) {
  if (!shapes_[id].name.empty()) return shapes_[id].name;
  // Children are made before their parents, so the order of the map is an order of definition.
  std::map<ShapeId, int> uses{{id, 2}};
  for (std::vector<ShapeId> open{id}; !open.empty();) {
    const Shape& shape = shapes_[open.back()];
    open.pop_back();
    for (const Placed& child : shape.children) {
      const Shape& inner = shapes_[child.shape];
      if (inner.name.empty() && inner.parts > 0 && uses[child.shape]++ == 0)
        open.push_back(child.shape);
    }
  }
  for (const auto& [number, count] : uses) {
    Shape& shape = shapes_[number];
    const std::string name = fmt::format("p{}", number);
    if (shape.unsent_mesh || shape.form != nothing) {
      send_part(name, shape, sink);
    } else if (count > 1) {
      std::vector<Placed> children;
      walk({number}, [&](const Placed& placed) {
        const Shape& inner = shapes_[placed.shape];
        if (!inner.name.empty()) children.push_back(placed);
        return inner.name.empty() && inner.parts > 0;
      });
      send_group(name, children, sink);
    } else {
      continue;
    }
    shape.name = name;
  }
  return shapes_[id].name;
}

void Shapes::send_part(const std::string& name, Shape& part, const oni::Sink& sink) {
  std::string material;
  if (part.substance) {
    const oni::CreateMat made = material_of(
        name, "", part.one_colour ? part.colour : Colour::Ones().eval(), *part.substance);
    material = made.name;
    sink(made);
  }
  if (part.form != nothing)
    return sink(oni::CombPrim{name, {define(part.form, sink)}, {oni::Trafos()}, {{material}}});
  part.unsent_mesh->name = name;
  part.unsent_mesh->texture = material;
  sink(*std::exchange(part.unsent_mesh, std::nullopt));
}

void Shapes::send_group(const std::string& name, std::span<const Placed> children,
                        const oni::Sink& sink) {
  constexpr std::size_t most = 8192;  // Keeps the messages well under the size of a frame.
  oni::CombPrim message{name};
  if (children.size() > most) {
    for (std::size_t at = 0; at < children.size(); at += most) {
      message.primitives.push_back(fmt::format("{}_{}", name, at / most));
      message.trafos.emplace_back();
      send_group(message.primitives.back(),
                 children.subspan(at, std::min(most, children.size() - at)), sink);
    }
    return sink(message);
  }
  const bool painted = !std::ranges::all_of(children, &Paint::is_none, &Placed::paint);
  for (const Placed& child : children) {
    message.primitives.push_back(shapes_[child.shape].name);
    message.trafos.push_back(scene::to_wire(child.transform));
    if (painted) message.coats.push_back(define(child.paint, sink));
  }
  sink(message);
}

Placed cuboid(const Vec3& low, const Vec3& high, const Paint& paint) {
  return {cube, scene::translation((low + high) / 2) * scene::scaling(high - low), paint};
}

Placed frustum(Shapes& shapes, double bottom_radius, double top_radius, double height,
               int segments) {
  const Affine standing = scene::translation({0, height / 2, 0});
  if (segments >= 12 && (top_radius == bottom_radius || top_radius == 0)) {
    return {top_radius == 0 ? cone : cylinder,
            standing * scene::scaling({2 * bottom_radius, height, 2 * bottom_radius})};
  }
  scene::Mesh mesh = scene::frustum_mesh(bottom_radius, top_radius, segments);
  if (segments < 8) mesh.normals.clear();  // So few sides are meant to be seen as flat.
  return {shapes.mesh(mesh), standing * scene::scaling({1, height, 1})};
}

}  // namespace kit
