#include "generators/terrain/landscape.hpp"
#include "scene/geometry/shapes.hpp"

namespace terrain {
namespace {

using scene::Vec3;

/// The surface goes out in pieces of 4^5 triangles, so that a viewer can leave some out.
constexpr int tile_side = 32;

scene::Rgba colour_at(const Landscape& landscape, const Vec3& point, const Vec3& normal) {
  const double water = std::clamp(landscape.water, 0.0, 0.99);
  const double above = (point.y() / landscape.height - water) / (1 - water);
  // The first colour is the shore, which is narrow.
  const double place = above <= 0 ? 0 : std::min(1.0, std::min(above * 5, 0.14 + above * 0.98));
  const scene::Colour ground = scene::gradient(landscape.colours, place);
  const auto bare = float(std::clamp((0.8 - normal.y()) * 6, 0.0, 1.0));
  // The sea bed fades into the water's colour, or the sea would look like a dish with a rim.
  const float deep = water > 0 && above < 0
                         ? float(std::min(1.0, 2 * (1 - point.y() / landscape.height / water)))
                         : 0;
  const scene::Colour dry = ground * (1 - bare) + landscape.rock * bare;
  scene::Colour colour = dry * (1 - deep) + landscape.sea * deep;
  colour[3] = dry[3];
  return scene::to_rgba(colour);
}

/// The triangle with its corner at (i, j), whose sides run in the direction `way`, 1 or -1.
scene::Mesh tile(const Landscape& landscape, const Surface& surface, int i, int j, int way) {
  const int side = std::min(tile_side, surface.side());
  scene::Mesh mesh;
  for (int row = 0; row <= side; ++row) {
    for (int column = 0; row + column <= side; ++column) {
      const auto here = std::uint32_t(mesh.positions.size());
      const std::uint32_t above = here + side + 1 - row;
      const Vec3 point = surface.point(i + way * column, j + way * row);
      const Vec3 normal = surface.normal(i + way * column, j + way * row);
      mesh.positions.emplace_back(point.cast<float>());
      mesh.normals.emplace_back(normal.cast<float>());
      mesh.colours.push_back(colour_at(landscape, point, normal));
      if (row + column < side) mesh.triangles.push_back({here, here + 1, above});
      if (row + column + 1 < side) mesh.triangles.push_back({here + 1, above + 1, above});
    }
  }
  return mesh;
}

/// A prism over the whole outline, from height 0 up to the water level.
kit::Placed water(const Landscape& landscape, kit::Shapes& shapes) {
  const int corners = landscape.island ? 96 : 3;
  const auto corner = [&](int i, double height) {
    const double angle = 360 * scene::degree * i / corners;
    const double radius = landscape.size * 0.5005;
    return oni::Point{
        {-std::sin(angle) * radius, height * landscape.height, -std::cos(angle) * radius}};
  };
  scene::Mesh mesh;
  std::vector<oni::Point> top;
  for (int i = 0; i < corners; ++i) {
    top.push_back(corner(i, landscape.water));
    scene::add_polygon(
        mesh, {corner(i, 0), corner(i + 1, 0), corner(i + 1, landscape.water), top.back()});
  }
  scene::add_polygon(mesh, top);
  return {shapes.mesh(mesh), scene::Affine::Identity(), kit::Paint::solid(landscape.sea)};
}

}  // namespace

void run(kit::Session& session) {
  const Landscape landscape = read_landscape(session);
  if (session.options.list) return fmt::print("terrain\n");
  session.show_steps(landscape.depth, [&](int depth) {
    const Surface surface(landscape, depth, session.random());
    const int step = std::min(tile_side, surface.side());
    std::uint64_t piece = 0;
    const auto place = [&](int i, int j, int way) {
      if (session.owns(piece++))
        session.place({session.shapes.mesh(tile(landscape, surface, i, j, way))});
    };
    for (int j = 0; j < surface.side(); j += step) {
      for (int i = 0; i + j < surface.side(); i += step) {
        place(i, j, 1);
        if (i + j + step < surface.side()) place(i + step, j + step, -1);
      }
      session.progress(double(j) / surface.side());
    }
    if (landscape.water > 0 && session.owns(piece++))
      session.place(water(landscape, session.shapes));
    if (depth < landscape.depth) return;
    scatter(landscape, surface, session, [&](const kit::Placed& site) {
      if (session.owns(piece++)) session.place(site);
    });
  });
}

}  // namespace terrain
