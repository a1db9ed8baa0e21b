#include "render/live/triangles.hpp"

namespace render {
namespace {

using namespace lanes;
using Vertex = Triangles::Vertex;

/// The rectangle of a vertex behind the eye is everything.
constexpr float everywhere = 1e9F;

FOR_EACH_PROCESSOR void place_vertices(const Lens& lens, std::span<const scene::Vec3f> positions,
                                       const Frame& view_from_mesh, Vertex* vertices) {
  Frame frame;
  for (int i = 0; i < 4; ++i) {
    const Double4& c = view_from_mesh.columns[i];
    const double w = lens.parallel ? double(i == 3) : c[2];
    frame.columns[i] = Double4{c[0] * lens.focal_x + w * lens.middle_x,
                               c[1] * lens.focal_y + w * lens.middle_y, w, c[2]};
  }
  for (const scene::Vec3f& p : positions) {
    const Double4 point = frame.point(p.x(), p.y(), p.z());
    const Float4 h = narrow(point);
    const Float4 place = __builtin_shufflevector(h, h, 0, 1, 0, 1) * Float4{-1, -1, 1, 1} / h[2];
    *vertices++ = {point, h[2] > 1e-6F ? place : Float4{} + everywhere};
  }
}

/// One section of a mesh, by edge functions in homogeneous coordinates, which need no clipping
/// (Olano and Greer, 1997).
class Raster {
 public:
  Raster(Tile& tile, const scene::Mesh& mesh, const Frame& frame, const Skin& skin)
      : tile_(tile), mesh_(mesh), skin_(skin) {
    Float4 axes[3];
    Float4 extent{};
    for (int i = 0; i < 3; ++i) extent += abs(axes[i] = narrow(frame.columns[i]));
    for (Float4& axis : axes) axis /= extent[0] + extent[1] + extent[2];
    // Cofactors are right under shears and mirrors, and exist for flattened parts too.
    for (int i = 0; i < 3; ++i) cofactors_[i] = cross(axes[(i + 1) % 3], axes[(i + 2) % 3]);
    mirrored_ = dot(cofactors_[0], axes[0]) < 0;
    tests_alpha_ = skin.least_alpha >= 0 || skin.coating.translucent;
  }

  void draw(const scene::Triangle& corners, const Vertex* vertices) {
    const Vertex* v[] = {&vertices[corners[0]], &vertices[corners[1]], &vertices[corners[2]]};
    Footprint f;
    const Float4 rectangle = max(v[0]->place, max(v[1]->place, v[2]->place));
    if (!tile_.cover(f, (rectangle + 1e-3F) * Float4{-1, -1, 1, 1})) return;
    const Float4 depths =
        narrow(Double4{v[0]->homogeneous[3], v[1]->homogeneous[3], v[2]->homogeneous[3]});
    if (max(depths[0], max(depths[1], depths[2])) < tile_.lens.nearest) return;
    f.nearest = min(depths[0], min(depths[1], depths[2]));
    if (tile_.is_hidden(f)) return;

    Double4 lines[3];
    for (int i = 0; i < 3; ++i)
      lines[i] = cross(v[(i + 1) % 3]->homogeneous, v[(i + 2) % 3]->homogeneous);
    const Double4 product = lines[0] * v[0]->homogeneous;
    const double volume = product[0] + product[1] + product[2];
    // The back of a closed shape shows only through glass, and there it is left out.
    if (volume == 0 || (mesh_.solid != scene::Solid::none && (volume > 0) != mirrored_)) return;
    Float4 edges[3];
    for (int i = 0; i < 3; ++i) {
      Double4 line = lines[i] * (1 / volume);
      line[2] += line[0] * f.x0 + line[1] * f.y0;
      edges[i] = narrow(line);
    }
    for (int y = f.y0; y < f.y1; y += 2) {
      const auto [from, to] = columns_of(edges, f, y);
      const Float8 down = to_float(Tile::rows + (y - f.y0));
      for (int x = from; x < to; x += 4) {
        tile_.steps += 3;
        const Float8 across = to_float(Tile::columns + (x - f.x0));
        const auto edge = [&](int i) {
          return across * edges[i][0] + down * edges[i][1] + edges[i][2];
        };
        const Triple e{edge(0), edge(1), edge(2)};
        const Float8 sum = e.x + e.y + e.z;
        // Neighbours overlap by a hair, so that rounding leaves no cracks.
        const Float8 hair = sum * (skin_.coating.translucent ? 0 : -2e-5F);
        Int8 keep = min(e.x, min(e.y, e.z)) >= hair;
        if (!any(keep)) continue;
        const Float8 w = 1 / sum;
        const Triple weights = e * w;
        const Float8 depth = dot(weights, spread(depths));
        keep &= tile_.is_nearer(depth, x, y);
        if (!any(keep)) continue;
        if (tile_.depth_only && !tests_alpha_) {
          tile_.put_depth(x, y, keep, depth);
        } else {
          fill(x, y, keep, depth, corners, weights, volume > 0);
        }
      }
    }
  }

 private:
  /// Those, as [from, to), that the triangle may cover in this row and the next.
  static std::pair<int, int> columns_of(const Float4* edges, const Footprint& f, int y) {
    if (f.x1 - f.x0 <= 12) return {f.x0, f.x1};
    float from = 0;
    auto to = float(f.x1 - f.x0);
    for (int i = 0; i < 3; ++i) {
      const float most = edges[i][2] + edges[i][1] * float(y - f.y0 + (edges[i][1] > 0 ? 1 : 0));
      if (edges[i][0] > 0) from = std::max(from, -most / edges[i][0] - 1);
      if (edges[i][0] < 0) to = std::min(to, -most / edges[i][0] + 2);
    }
    return from < to ? std::pair(f.x0 + int(from), f.x0 + int(to)) : std::pair(0, 0);
  }

  void fill(int x, int y, Int8 keep, const Float8& depth, const scene::Triangle& corners,
            const Triple& weights, bool from_behind) {
    Triple colour = spread(skin_.coating.colour);
    Float8 alpha = all(skin_.coating.colour[3]);
    if (skin_.vertex_colours) {
      const auto mixed = [&](int c) {
        const auto of = [&](int i) { return float(mesh_.colours[corners[i]][c]) * (1 / 255.F); };
        return weights.x * of(0) + weights.y * of(1) + weights.z * of(2);
      };
      colour = colour * Triple{mixed(0), mixed(1), mixed(2)};
      if (tests_alpha_) alpha *= mixed(3);
    }
    if (skin_.texture != nullptr) apply_texture(keep, corners, weights, colour, alpha);
    if (tests_alpha_) keep &= (alpha > skin_.least_alpha) & (alpha <= skin_.most_alpha);
    if (tile_.depth_only) return tile_.put_depth(x, y, keep, depth);
    const Triple normal = normal_at(corners, weights) * (from_behind ? -1.F : 1.F);
    if (skin_.coating.translucent) return tile_.blend(x, y, keep, depth, colour, alpha, normal);
    tile_.put(x, y, keep, depth, pack_colour(colour) | skin_.coating.gloss << 24, normal);
  }

  /// On the side from which the corners run counter-clockwise.
  Triple normal_at(const scene::Triangle& corners, const Triple& weights) const {
    const auto lanes_of = [](const scene::Vec3f& v) { return Float4{v.x(), v.y(), v.z()}; };
    const auto corner = [&](int i) { return lanes_of(mesh_.positions[corners[i]]); };
    const Float4 face = cross(corner(1) - corner(0), corner(2) - corner(0));
    if (mesh_.normals.empty()) return times(cofactors_, spread(face));
    Float4 normals[3];
    for (int i = 0; i < 3; ++i) normals[i] = lanes_of(mesh_.normals[corners[i]]);
    const float agreement = dot(normals[0] + normals[1] + normals[2], face);
    if (agreement == 0) return times(cofactors_, spread(face));
    return times(cofactors_, times(normals, weights) * (agreement < 0 ? -1.F : 1.F));
  }

  void apply_texture(const Int8& keep, const scene::Triangle& corners, const Triple& weights,
                     Triple& colour, Float8& alpha) {
    const auto mixed = [&](int c) {
      if (mesh_.texture_coordinates.empty()) return all(0.5F);
      const auto of = [&](int i) { return mesh_.texture_coordinates[corners[i]][c]; };
      return weights.x * of(0) + weights.y * of(1) + weights.z * of(2);
    };
    const Float8 s = mixed(0);
    const Float8 t = mixed(1);
    const scene::Image& image = skin_.texture->largest();
    const auto step_to = [&](int lane) {
      return std::abs(s[lane] - s[0]) * float(image.width) +
             std::abs(t[lane] - t[0]) * float(image.height);
    };
    const float width = std::sqrt(step_to(1) * step_to(4)) * skin_.pixel;
    Float4 texels[8]{};
    for (int i = 0; i < 8; ++i) {
      if (keep[i] != 0) texels[i] = skin_.texture->at(s[i], t[i], width);
    }
    const auto channel_of = [&](int c) {
      return Float8{texels[0][c], texels[1][c], texels[2][c], texels[3][c],
                    texels[4][c], texels[5][c], texels[6][c], texels[7][c]};
    };
    colour = colour * Triple{channel_of(0), channel_of(1), channel_of(2)};
    alpha *= channel_of(3);
    tile_.steps += 16;
  }

  Tile& tile_;
  const scene::Mesh& mesh_;
  const Skin& skin_;
  Float4 cofactors_[3];
  bool mirrored_;
  bool tests_alpha_;
};

FOR_EACH_PROCESSOR void draw_section(Tile& tile, const scene::Mesh& mesh, const Frame& frame,
                                     const Vertex* vertices, const scene::Mesh::Section& section,
                                     const Skin& skin) {
  Raster raster(tile, mesh, frame, skin);
  for (const scene::Triangle& triangle : mesh.triangles_of(section))
    raster.draw(triangle, vertices);
  tile.steps += section.count;
}

}  // namespace

void Triangles::place(const Tile& tile, const scene::Mesh& mesh, const Frame& view_from_mesh) {
  mesh_ = &mesh;
  view_from_mesh_ = view_from_mesh;
  if (vertices_.size() < mesh.positions.size()) vertices_.resize(mesh.positions.size());
  place_vertices(tile.lens, mesh.positions, view_from_mesh, vertices_.data());
}

void Triangles::draw(Tile& tile, const scene::Mesh::Section& section, const Skin& skin) const {
  draw_section(tile, *mesh_, view_from_mesh_, vertices_.data(), section, skin);
}

}  // namespace render
