#include "render/path/spot.hpp"

#include "render/path/shapes.hpp"

namespace render::path {
namespace {

using scene::Colour;

/// As on the meshes of scene/geometry/shapes.hpp.
Eigen::Vector2f texture_place(scene::Solid solid, std::uint32_t face, const Float4& p) {
  if (face == Span::curved) {
    const float around = std::atan2(-p[0], -p[2]) / (2 * pi);
    if (solid != scene::Solid::sphere) return {around, p[1] + 0.5F};
    return {around, std::acos(std::clamp(-2 * p[1], -1.F, 1.F)) / pi};
  }
  const float sign = p[face] < 0 ? -1 : 1;
  if (face == 1) return {0.5F + p[0], 0.5F - sign * p[2]};
  return {0.5F + sign * (face == 2 ? p[0] : -p[2]), 0.5F + p[1]};
}

/// The samples of a pixel do the filtering, so the texture is read at its full size.
Colour texel_at(const scene::Image& image, const Eigen::Vector2f& place) {
  const auto repeated = [](float a) { return std::abs(a) < 1e6F ? a - std::floor(a) : 0; };
  const float x = repeated(place[0]) * float(image.width);
  const float y = repeated(-place[1]) * float(image.height);
  const auto texel = [&](int column, int row) {
    return scene::to_colour(
        image.pixels[std::size_t(row % image.height) * image.width + column % image.width]);
  };
  // A tiny image is a pattern of squares, and would be smeared by interpolation.
  if (std::max(image.width, image.height) <= 16) return texel(int(x), int(y));
  const auto column = int(std::lround(x));
  const auto row = int(std::lround(y));
  const float right = x + 0.5F - float(column);
  const float lower = y + 0.5F - float(row);
  const auto between = [&](int at) -> Colour {
    return texel(column + image.width - 1, at) * (1 - right) + texel(column, at) * right;
  };
  return between(row + image.height - 1) * (1 - lower) + between(row) * lower;
}

constexpr int srgb_steps = 1020;

const std::array<float, srgb_steps + 2> linear_table = [] {
  std::array<float, srgb_steps + 2> table{};
  for (int i = 0; i < srgb_steps + 2; ++i)
    table[i] = scene::to_linear({float(i) / srgb_steps, 0, 0, 0})[0];
  return table;
}();

}  // namespace

Paint paint_at(const Spot& spot, const scene::Look& look, Texturing texturing) {
  const scene::Mesh& mesh = *spot.node->primitive->mesh();
  const bool is_solid = spot.node->kind == Node::Kind::solid;
  const auto after = std::ranges::upper_bound(mesh.sections, is_solid ? 0 : spot.face, {},
                                              &scene::Mesh::Section::first);
  const scene::Material& own =
      after == mesh.sections.begin() ? *scene::default_material() : *std::prev(after)->material;
  Paint paint{look.diffuse_of(own), &look.material_of(own)};
  const auto mixed = [&](const auto& of_corner) {
    const scene::Triangle& corners = mesh.triangles[spot.face];
    return (of_corner(corners[0]) * spot.place[0] + of_corner(corners[1]) * spot.place[1] +
            of_corner(corners[2]) * spot.place[2])
        .eval();
  };
  if (!is_solid && !mesh.colours.empty() && !look.covers())
    paint.colour *= mixed([&](std::uint32_t i) { return scene::to_colour(mesh.colours[i]); });
  if (const auto& texture = paint.material->texture; texture && texturing.shown) {
    Colour texel = texture->mean;
    if (is_solid) {
      texel = texel_at(texture->image, texture_place(spot.node->solid, spot.face, spot.place));
    } else if (!mesh.texture_coordinates.empty()) {
      texel = texel_at(texture->image,
                       mixed([&](std::uint32_t i) { return mesh.texture_coordinates[i]; }));
    }
    if (texturing.alpha_test) texel[3] = texel[3] > 0.2F ? 1 : 0;
    paint.colour *= texel;
  }
  return paint;
}

std::array<Float4, 2> normals_at(const Spot& spot) {
  if (spot.node->kind == Node::Kind::solid) {
    const Float4 normal = normal_of(spot.node->solid, spot.face, spot.place);
    return {normal, normal};
  }
  const scene::Mesh& mesh = *spot.node->primitive->mesh();
  const scene::Triangle& corners = mesh.triangles[spot.face];
  const Float4 flat = lanes_of(Vec3(mesh.area_of(corners).normalized()));
  if (mesh.normals.empty()) return {flat, flat};
  Float4 smooth{};
  for (int i = 0; i < 3; ++i) smooth += lanes_of(mesh.normals[corners[i]]) * spot.place[i];
  return {flat, std::isnormal(dot(smooth, smooth)) ? smooth : flat};
}

Float4 linear_of(const Colour& colour) {
  const Float4 at = min(max(load<Float4>(colour.data()), Float4{}), white) * srgb_steps;
  const Int4 i = __builtin_convertvector(at, Int4);
  const Float4 low{linear_table[i[0]], linear_table[i[1]], linear_table[i[2]], 0};
  const Float4 high{linear_table[i[0] + 1], linear_table[i[1] + 1], linear_table[i[2] + 1], 0};
  return low + (high - low) * (at - __builtin_convertvector(i, Float4));
}

}  // namespace render::path
