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

/// In widths of the landscape.
constexpr double horizon_radius = 40;

scene::Substance open_water(const Landscape& landscape) {
  return {.roughness = 0.14F, .ripples = float(landscape.size / 120)};
}

/// The sea is opaque there, and its colour tells how deep it is.
scene::Rgba water_colour(const Landscape& landscape, double bed_height) {
  const auto shallow = float(std::clamp(bed_height / landscape.height / landscape.water, 0.0, 1.0));
  const scene::Colour shore = scene::Colour(0.62F, 1, 0.98F, 1) * landscape.colours[0];
  scene::Colour colour = landscape.sea + (shore - landscape.sea) * (shallow * shallow * shallow);
  colour[3] = 1;
  return scene::to_rgba(colour);
}

/// The water over the landscape's own triangles.
kit::Placed shallows(const Landscape& landscape, const Surface& surface, kit::Shapes& shapes) {
  const int side = std::min(128, surface.side());
  const int step = surface.side() / side;
  const double level = landscape.water * landscape.height;
  scene::Mesh mesh;
  std::vector<bool> wet;
  for (int row = 0; row <= side; ++row) {
    for (int column = 0; row + column <= side; ++column) {
      const auto here = std::uint32_t(mesh.positions.size());
      const std::uint32_t above = here + side + 1 - row;
      const Vec3 bed = surface.point(step * column, step * row);
      // The rim dips into the open sea, or reflections would slip in under it.
      const bool on_rim = row == 0 || column == 0 || row + column == side;
      mesh.positions.emplace_back(bed.x(), on_rim ? 0.994 * level : level, bed.z());
      mesh.colours.push_back(water_colour(landscape, bed.y()));
      // With a margin, since the land has finer triangles.
      wet.push_back(bed.y() < level + 0.1 * landscape.height);
      if (row + column < side) mesh.triangles.push_back({here, here + 1, above});
      if (row + column + 1 < side) mesh.triangles.push_back({here + 1, above + 1, above});
    }
  }
  std::erase_if(mesh.triangles,
                [&](const scene::Triangle& t) { return !wet[t[0]] && !wet[t[1]] && !wet[t[2]]; });
  return {mesh.triangles.empty() ? kit::nothing : shapes.mesh(mesh, open_water(landscape))};
}

/// A disc, a little below the shallows.
kit::Placed open_sea(const Landscape& landscape, kit::Shapes& shapes) {
  const double width = 2 * horizon_radius * landscape.size;
  const double top = 0.995 * landscape.water * landscape.height;
  return {shapes.made_of(kit::cylinder, open_water(landscape)),
          scene::translation({0, top / 2, 0}) * scene::scaling({width, top, width}),
          kit::Paint::solid(scene::to_colour(water_colour(landscape, 0)))};
}

}  // namespace

void run(kit::Session& session) {
  const Landscape landscape = read_landscape(session);
  if (session.options.list) return fmt::print("terrain\n");
  session.show_steps(landscape.depth, [&](int depth) {
    const Surface surface(landscape, depth, session.random());
    // These come first, so that too many are refused before anything is sent.
    const std::deque<Site> sites =
        depth < landscape.depth ? std::deque<Site>() : scatter(landscape, surface, session);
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
    if (landscape.water > 0 && session.owns(piece++)) {
      kit::Shapes& shapes = session.shapes;
      session.place(landscape.horizon ? shallows(landscape, surface, shapes)
                                      : water(landscape, shapes));
      if (landscape.horizon) session.place(open_sea(landscape, shapes));
    }
    for (const Site& site : sites) {
      if (!session.owns(piece++)) continue;
      session.place({session.shapes.site(site.rule->nonterminal),
                     scene::translation(site.point) * scene::rotation(Vec3::UnitY(), site.turn) *
                         scene::scaling(Vec3::Constant(site.size))});
    }
  });
}

}  // namespace terrain
