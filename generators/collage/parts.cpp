// The parts of an algebra: geometry and appearance.
#include "base/text.hpp"
#include "generators/collage/algebra.hpp"
#include "generators/kit/substance.hpp"
#include "scene/geometry/shapes.hpp"
#include "scene/geometry/triangulate.hpp"

namespace collage {
namespace {

using base::lower;
using grammars::Node;
using grammars::Scope;
using kit::Placed;
using scene::Vec3;

/// The child of a kind that begins with one of the names.
const Node* named(const Node& part, const char* kind,
                  std::initializer_list<std::string_view> names) {
  for (const Node& child : part.all(kind)) {
    if (std::ranges::count(names, lower(child.children[0].text)) > 0) return &child;
  }
  return nullptr;
}

/// Texture coordinates go with the points, or else with the corners of all polygons in turn.
scene::Mesh read_polyhedron(const Node& part, const Scope& scope) {
  const Node* points = named(part, "list", {"points"});
  const Node* polygons = named(part, "list", {"polygons"});
  const Node* texcoords = named(part, "list", {"texcoords"});
  if (points == nullptr || polygons == nullptr) part.fail("expected points{...} and polygons{...}");
  std::map<std::string, std::pair<std::size_t, Vec3>> places;
  for (const Node& point : points->all("tuple")) {
    if (!point.has("NAME")) point.fail("expected a named point, as a = (0, 0, 0)");
    places.try_emplace(point.at("NAME").str(), places.size(),
                       Vec3(evaluate_arguments(point, scope, {3}, "(x, y, z)").data()));
  }
  std::size_t corners = 0;
  for (const Node& polygon : polygons->all("tuple")) corners += polygon.all("expr").size();
  const auto coordinates =
      texcoords != nullptr ? texcoords->all("tuple") : decltype(part.all(""))();
  if (texcoords != nullptr && coordinates.size() != places.size() &&
      coordinates.size() != corners) {
    texcoords->fail(fmt::format("expected {} texture coordinates, one a point, or {}, one a corner",
                                places.size(), corners));
  }
  scene::Mesh mesh;
  std::size_t corner = 0;
  for (const Node& polygon : polygons->all("tuple")) {
    std::vector<oni::Point> outline;
    for (const Node& name : polygon.all("expr")) {
      if (!places.contains(name.str())) name.fail_unknown("point", base::keys_of(places));
      const auto& [index, p] = places.at(name.str());
      outline.push_back({{p.x(), p.y(), p.z()}});
      if (coordinates.empty()) continue;
      const auto st =
          evaluate_arguments(coordinates[coordinates.size() == places.size() ? index : corner++],
                             scope, {2, 3}, "(s, t)");
      outline.back().texture = {st[0], st[1]};
    }
    if (outline.size() < 3 || outline.size() > scene::max_polygon_corners)
      polygon.fail("expected from 3 to 20000 corners");
    scene::add_polygon(mesh, outline);
  }
  if (corners == 0) polygons->fail("expected a polygon");
  return mesh;
}

Placed read_geometry(const Node& part, const Scope& scope, kit::Shapes& shapes) {
  const Node& kind = part.at("NAME");
  const std::string name = lower(kind.text);
  const auto sizes = [&](std::size_t count, std::string_view usage) {
    return evaluate_arguments(part, scope, {count}, usage);
  };
  const auto divisions = [&](double count) {
    if (count < 3 || count > 1000) part.fail("expected from 3 to 1000 divisions");
    return int(count);
  };
  if (name == "cube")
    return {kit::cube, scene::scaling(Vec3(sizes(3, "cube{width, height, depth}").data()))};
  if (name == "polyhedron") return {shapes.mesh(read_polyhedron(part, scope))};
  if (name == "pyramid") {
    return {shapes.mesh(scene::pyramid_mesh()),
            scene::scaling(Vec3(sizes(3, "pyramid{width, height, depth}").data())) *
                scene::translation({0, 0.5, 0})};
  }
  if (name == "sphere") {
    const auto v = sizes(2, "sphere{radius, divisions}");
    const int count = divisions(v[1]);
    return {count >= 12 ? kit::sphere
                        : shapes.mesh(scene::solid_mesh(scene::Solid::sphere, std::max(count, 4))),
            scene::scaling(Vec3::Constant(2 * v[0]))};
  }
  if (name == "cylinder") {
    const auto v = sizes(3, "cylinder{radius, height, divisions}");
    return kit::frustum(shapes, v[0], v[0], v[1], divisions(v[2]));
  }
  if (name == "frustum") {
    const auto v = sizes(4, "frustum{bottom radius, top radius, height, divisions}");
    return kit::frustum(shapes, v[0], v[1], v[2], divisions(v[3]));
  }
  if (name == "limb" || name == "leaf") return read_curved(part, scope, shapes);
  if (name != "site")
    kind.fail_unknown("geometry", {"cube", "pyramid", "cylinder", "frustum", "sphere", "polyhedron",
                                   "limb", "leaf", "site"});
  if (part.children.size() != 6) part.fail("expected one nonterminal, as in site{tree}");
  return {shapes.site(part.children[4].unquoted())};
}

kit::Paint read_texture(const Node& texture, scene::Colour colour, const Scope& scope,
                        const std::optional<scene::Substance>& substance, kit::Shapes& shapes) {
  const Node& file = texture.children[2];
  if (file.kind != "STRING" && file.kind != "expr")
    file.fail("expected the name of a picture, in quotes");
  scene::Image image;
  try {
    image = scene::load_image(grammars::resolve_path(
        std::filesystem::path(file.location.source.name()).parent_path(), file.unquoted()));
  } catch (const std::runtime_error& error) {
    file.fail(error.what());
  }
  bool blend = false;
  for (const Node& option : std::span(texture.children).subspan(3)) {
    if (lower(option.text) == "blend") {
      blend = true;
    } else if (lower(option.text) == "mirror") {
      for (auto row = image.pixels.begin(); row != image.pixels.end(); row += image.width)
        std::reverse(row, row + image.width);
    } else if (option.kind == "expr") {
      colour[3] *= 1 - float(std::clamp(evaluate(option, scope), 0.0, 1.0));
    }
  }
  if (!blend) colour.head<3>() = 1;
  return substance ? shapes.texture(image, colour, *substance) : shapes.texture(image, colour);
}

}  // namespace

Placed read_part(const Node& part, const Scope& scope, kit::Shapes& shapes) {
  kit::SubstanceReader stuff;
  for (const Node& child : part.children) {
    if (child.kind != "attribute" && child.kind != "list") continue;
    if (child.kind == "attribute" && stuff.take(child, scope)) continue;
    std::vector<std::string> known =
        child.kind == "list" ? std::vector<std::string>{"points", "polygons", "texcoords"}
                             : std::vector<std::string>{"colour", "color", "texture"};
    if (child.kind == "attribute")
      std::ranges::copy(scene::Substance::words(), std::back_inserter(known));
    if (std::ranges::count(known, lower(child.children[0].text)) == 0)
      child.children[0].fail_unknown("property", known);
  }
  Placed placed = read_geometry(part, scope, shapes);
  scene::Colour colour = scene::Colour::Ones();
  if (const Node* given = named(part, "attribute", {"colour", "color"})) {
    const auto v =
        evaluate_arguments(*given, scope, {3, 4}, "colour[r, g, b] or colour[r, g, b, alpha]");
    if (std::ranges::min(v) < 0 || std::ranges::max(v) > 1)
      given->fail("expected numbers from 0 to 1");
    std::ranges::copy(v, colour.begin());
    placed.paint = kit::Paint::solid(colour);
  }
  if (const Node* texture = named(part, "attribute", {"texture"})) {
    placed.paint = read_texture(*texture, colour, scope, stuff.substance, shapes);
  } else if (stuff.substance) {
    placed.shape = shapes.made_of(placed.shape, *stuff.substance);
  }
  return placed;
}

}  // namespace collage
