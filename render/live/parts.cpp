#include "render/live/parts.hpp"

#include "render/live/impostors.hpp"
#include "render/live/solids.hpp"
#include "render/live/walk.hpp"
#include "scene/geometry/shapes.hpp"

namespace render {
namespace {

using namespace lanes;
using scene::Colour;
using scene::Solid;
using Purpose = CutRequest::Purpose;

/// Above this alpha, a colour counts as opaque.
constexpr float solid_alpha = 0.98F;
/// In texels.
constexpr float largest_veil_in_shadow = 300;

Float4 lanes_of(const Colour& colour) { return load<Float4>(colour.data()); }

/// Level n of a round shape has 8 · 2^n segments.
std::uint8_t level_for(float span) {
  return span < 6 ? 0 : span < 24 ? 1 : span < 90 ? 2 : span < 400 ? 3 : 4;
}

const scene::Mesh& tessellated(Solid solid, int level) {
  static const auto meshes = [] {
    std::array<std::array<scene::Mesh, 5>, 4> all;
    for (int i = 0; i < 20; ++i)
      all[i / 5][i % 5] = scene::solid_mesh(Solid(i / 5 + 1), 8 << i % 5);
    return all;
  }();
  return meshes[int(solid) - 1][level];
}

}  // namespace

int PartPainter::gloss_of(const scene::Material& material) {
  if (&material != last_material_) last_gloss_ = assets_.glosses.index_of(material);
  last_material_ = &material;
  return last_gloss_;
}

/// Gives rods and dots the width of the pen, and returns by how much each axis has grown.
inline Float4 PartPainter::widen(Footprint& f, bool sheets_too) const {
  const Float4 squares{dot(f.axes[0], f.axes[0]), dot(f.axes[1], f.axes[1]),
                       dot(f.axes[2], f.axes[2]), 1};
  const float least = request_.detail.pen * request_.detail.pixel / (2 * samples_a_unit(f));
  const Int4 thin = (squares < least * least) & (squares > 1e-36F);
  Float4 factors{1, 1, 1, 1};
  if (thin[0] + thin[1] + thin[2] > (sheets_too ? -1 : -2) || f.span == INFINITY) return factors;
  for (int i = 0; i < 3; ++i) {
    if (thin[i] != 0) f.axes[i] *= factors[i] = least / std::sqrt(squares[i]);
  }
  f.nearest =
      f.centre[2] - std::abs(f.axes[0][2]) - std::abs(f.axes[1][2]) - std::abs(f.axes[2][2]);
  return factors;
}

FOR_EACH_PROCESSOR static Float4 coverage_of(const Node& node) {
  const auto wide = [](const auto& v) { return Double4{double(v[0]), double(v[1]), double(v[2])}; };
  const scene::Summary& summary = node.primitive->summary();
  const Double4 size = node.cluster ? wide(node.cluster->half) * 2
                                    : wide(summary.box.max()) - wide(summary.box.min());
  const Double4 area = node.cluster ? wide(node.cluster->area) : wide(summary.area);
  return narrow(area / (__builtin_shufflevector(size, size, 1, 2, 0, 3) *
                            __builtin_shufflevector(size, size, 2, 0, 1, 3) +
                        1e-300));
}

bool PartPainter::draw_box(const Node& node) {
  const Colour colour = node.look.mean_of(node.cluster ? scene::to_colour(node.cluster->colour)
                                                       : node.primitive->mean_colour());
  const scene::Mesh* mesh = node.primitive->mesh();
  const scene::Material* material =
      mesh ? &node.look.material_of(*mesh->sections[0].material) : node.look.material;
  Footprint f = node.footprint;
  widen(f, false);
  return draw_solid(tile_, f, Solid::cube, {lanes_of(colour), material ? gloss_of(*material) : 0},
                    max(coverage_of(node), Float4{} + request_.detail.ink) * colour[3]);
}

void PartPainter::draw_part(Node& node) {
  const scene::Mesh& mesh = *node.primitive->mesh();
  const Float4 factors = widen(node.footprint, mesh.solid == Solid::cube);
  for (int i = 0; i < 3; ++i) {
    const Box& box = node.primitive->summary().box;
    if (factors[i] == 1 || box.min()[i] == box.max()[i]) continue;
    node.frame.columns[3] += node.frame.columns[i] * (box.center()[i] * (1 - factors[i]));
    node.frame.columns[i] *= double(factors[i]);
  }
  draw_mesh(node, Pass::opaque);
}

const scene::Mesh& PartPainter::mesh_for(const Node& node, Pass pass) {
  const scene::Mesh& mesh = *node.primitive->mesh();
  const Footprint& f = node.footprint;
  if (mesh.solid != Solid::none) return tessellated(mesh.solid, level_for(f.span));
  const auto triangles = float(mesh.triangles.size());
  if (!request_.detail.short_cuts || request_.accelerator != nullptr || pass != Pass::opaque ||
      triangles < 256 || triangles < f.span * f.span)
    return mesh;
  double stretch = 0;
  for (int i = 0; i < 3; ++i) {
    const Float4 column = narrow(node.frame.columns[i]);
    stretch = std::max<double>(stretch, std::sqrt(dot(column, column)));
  }
  const double pixel = request_.detail.pixel / (samples_a_unit(f) * stretch);
  return *assets_.simplified(*node.primitive, pixel / 2).mesh();
}

void PartPainter::draw_mesh(const Node& node, Pass pass) {
  const scene::Mesh& own = *node.primitive->mesh();
  const Footprint& f = node.footprint;
  const bool accelerated = request_.accelerator != nullptr && pass == Pass::opaque &&
                           (own.solid == Solid::none || request_.detail.every_part);
  const scene::Mesh* placed = nullptr;
  bool put_off = false;
  for (std::uint32_t i = 0; i < own.sections.size(); ++i) {
    const scene::Material& material = node.look.material_of(*own.sections[i].material);
    const Colour colour = node.look.diffuse_of(*own.sections[i].material);
    const bool textured = material.texture && request_.textures;
    Skin skin{{lanes_of(colour), gloss_of(material), pass == Pass::translucent}};
    skin.vertex_colours = !own.colours.empty() && !node.look.covers();
    skin.pixel = request_.detail.pixel;
    // A texture with holes, as on a leaf, is opaque in part.
    const bool has_holes = (textured && material.texture->mean[3] < 0.9999F) ||
                           (skin.vertex_colours && node.primitive->mean_colour()[3] < 0.998F);
    const bool is_clear = colour[3] < solid_alpha;
    const bool blends = is_clear || (has_holes && !(textured && request_.alpha_test));
    Float4 coverage{1, 1, 1, 1};
    if (pass == Pass::translucent) {
      if (!blends) continue;
      skin.least_alpha = textured && request_.alpha_test ? 0.2F * colour[3] : 0;
      skin.most_alpha = solid_alpha;
    } else if (request_.purpose == Purpose::picture) {
      put_off = put_off || blends;
      if (is_clear) continue;
      if (has_holes) skin.least_alpha = blends ? solid_alpha : 0.2F;
    } else if (is_clear && request_.purpose == Purpose::shadow) {
      // Water and panes let the light through, but solids of glass must stand on something.
      if (own.solid == Solid::none || textured || f.span > largest_veil_in_shadow) continue;
      coverage *= colour[3] * colour[3];
    } else if (has_holes || is_clear) {
      coverage *= colour[3];
      skin.least_alpha = request_.alpha_test ? 0.2F : 0.5F;
    }

    if (accelerated) {
      const Instance::Kind kind{node.primitive,
                                nullptr,
                                textured ? &material : nullptr,
                                i,
                                own.solid == Solid::none ? std::uint8_t(0) : level_for(f.span * 2),
                                skin.vertex_colours,
                                skin.least_alpha};
      leave_to_accelerator(
          node, node.frame,
          {kind, {{}, {colour[0], colour[1], colour[2], 0}, {0, 0, 0, float(skin.coating.gloss)}}});
      continue;
    }
    if (own.solid != Solid::none && !textured && (f.span != INFINITY || own.solid != Solid::cube) &&
        draw_solid(tile_, f, own.solid, skin.coating, coverage))
      continue;
    if (placed == nullptr) triangles_.place(tile_, *(placed = &mesh_for(node, pass)), node.frame);
    if (textured) skin.texture = &assets_.mipmap(material.texture);
    triangles_.draw(tile_, placed->sections[i], skin);
  }
  if (!put_off) return;
  leftovers_.translucent.push_back(node);
  tile_.steps += 16 + (f.x1 - f.x0) * (f.y1 - f.y0) / 4;
}

void PartPainter::draw_translucent() {
  std::vector<std::pair<float, std::size_t>> order;
  order.reserve(leftovers_.translucent.size());
  for (const Node& node : leftovers_.translucent)
    order.emplace_back(-node.footprint.centre[2], order.size());
  std::ranges::sort(order);
  bool begun = false;
  for (const auto& [depth, index] : order) {
    const Node& node = leftovers_.translucent[index];
    if (tile_.is_hidden(node.footprint)) continue;
    if (!std::exchange(begun, true)) tile_.begin_veil();
    draw_mesh(node, Pass::translucent);
  }
  leftovers_.translucent = {};
}

void PartPainter::leave_to_accelerator(const Node& node, const Frame& frame, Instance instance) {
  for (int i = 0; i < 12; ++i)
    instance.attributes.view_from_part[i] = float(frame.columns[i / 3][i % 3]);
  leftovers_.instances.push_back(instance);
  const Footprint& f = node.footprint;
  float furthest = f.centre[2];
  for (const Float4& axis : f.axes) furthest += std::abs(axis[2]);
  leftovers_.depths = {std::min(leftovers_.depths[0], f.nearest),
                       std::max(leftovers_.depths[1], furthest)};
  tile_.steps += 32;
}

bool PartPainter::draw_impostor(const Node& node) {
  const scene::Primitive& shape = *node.primitive;
  const scene::Look& look = node.look;
  if (look.opacity != 1 || (look.covers() && !look.material->is_plain())) return false;
  const Float4 axes[] = {narrow(node.frame.columns[0]), narrow(node.frame.columns[1]),
                         narrow(node.frame.columns[2])};
  const Float4 squares{dot(axes[0], axes[0]), dot(axes[1], axes[1]), dot(axes[2], axes[2])};
  const float longest = std::sqrt(max(squares[0], max(squares[1], squares[2])));
  const float volume = dot(cross(axes[0] / longest, axes[1] / longest), axes[2] / longest);
  const float diameter = 2 * float(shape.summary().radius) * longest *
                         samples_a_unit(node.footprint) / request_.detail.pixel;
  // A squashed shape would need more detail in some directions than in others.
  if (!(std::abs(volume) > 0.5F && diameter >= ImpostorView::smallest &&
        diameter <= ImpostorView::largest))
    return false;
  Tint tint;
  const Colour black = look.mean_of({0, 0, 0, 1});
  if (black[3] < solid_alpha || shape.mean_colour()[3] < 0.9F) return false;
  if (look.covers() || look.keep != 1)
    tint = {lanes_of(look.mean_of(Colour::Ones()) - black), lanes_of(black), look.covers(), true};

  const Float4 sight = tile_.lens.parallel ? Float4{0, 0, 1} : node.footprint.centre;
  const auto along = [&](int i) {
    return dot(cross(axes[(i + 1) % 3] / longest, axes[(i + 2) % 3] / longest), sight) * volume;
  };
  const ImpostorView view(diameter, Float4{along(0), along(1), along(2)});
  const auto make = [&](Impostor& impostor) {
    CutRequest own = request_;
    own.root = shape.shared_from_this();
    own.projection = view.aim(shape, impostor);
    own.detail = {.pen = request_.detail.pen, .ink = request_.detail.ink};
    own.purpose = Purpose::impostor;
    own.accelerator = nullptr;
    impostor.layer = draw_alone(own, assets_);
  };
  const Impostor* impostor =
      assets_.impostor({&shape, view.number()}, int(diameter * diameter) + 200, std::cref(make));
  if (impostor == nullptr) return false;
  if (request_.accelerator == nullptr) {
    stamp(tile_, node.footprint, *impostor, node.frame, tint);
  } else {
    leave_to_accelerator(node, node.frame.after(impostor->shape_from_impostor.data()),
                         {{.points = impostor},
                          {{},
                           {tint.scale[0], tint.scale[1], tint.scale[2], tint.plain ? 0.F : 1.F},
                           {tint.add[0], tint.add[1], tint.add[2], 0}}});
  }
  return true;
}

}  // namespace render
