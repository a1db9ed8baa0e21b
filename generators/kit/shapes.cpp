#include "generators/kit/shapes.hpp"

#include <fmt/core.h>

#include <map>

#include "scene/geometry/shapes.hpp"

namespace kit {

Shapes::Shapes() {
  add({});
  for (const char* name : {"@cube", "@sphere", "@cylinder", "@cone"})
    add({.parts = 1, .name = name});
}

ShapeId Shapes::add(Shape shape) {
  shapes_.push_back(std::move(shape));
  return shapes_.size() - 1;
}

ShapeId Shapes::mesh(const scene::Mesh& mesh) {
  return add({.parts = 1, .unsent_mesh = scene::to_wire("", mesh, "")});
}

ShapeId Shapes::group(std::vector<Placed> children) {
  std::erase_if(children, [](const Placed& child) { return child.shape == nothing; });
  if (children.empty()) return nothing;
  Shape shape{std::move(children)};
  for (const Placed& child : shape.children) {
    shape.parts = std::min(1e300L, shape.parts + shapes_[child.shape].parts);
    shape.sites = std::min(1e300L, shape.sites + shapes_[child.shape].sites);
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
  const std::string name = fmt::format("t{}", textures_.size());
  auto& commands = textures_.emplace_back(1, scene::to_wire(name, image));
  if (!colour.isOnes()) {
    const std::array<double, 4> factor{colour[0], colour[1], colour[2], colour[3]};
    commands.emplace_back(
        oni::CreateMat{name, name, factor, factor, {0.25, 0.25, 0.25, 1}, {0, 0, 0, 1}, 40});
  }
  return {.texture = std::uint32_t(textures_.size() - 1)};
}

oni::Coat Shapes::define(const Paint& paint, const oni::Sink& sink) {
  if (paint.is_none()) return {};
  if (paint.texture == 0) {
    return {scene::colour_name(scene::to_rgba(paint.add / (1 - paint.keep))), 1 - paint.keep};
  }
  for (const oni::Command& command : std::exchange(textures_[paint.texture], {})) sink(command);
  return {fmt::format("t{}", paint.texture)};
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
    if (shape.unsent_mesh) {
      shape.unsent_mesh->name = name;
      sink(*std::exchange(shape.unsent_mesh, std::nullopt));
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
