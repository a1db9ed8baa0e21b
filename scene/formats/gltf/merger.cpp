#include "scene/formats/gltf/merger.hpp"

namespace scene::gltf {
namespace {

constexpr std::uint32_t nowhere = UINT32_MAX;
/// Further colours go into the vertices, since Blender is slow to make materials.
constexpr std::size_t most_finishes = 100;
/// Indices of two bytes reach this far.
constexpr std::size_t most_vertices = 65535;

}  // namespace

void Merger::add(const Placement& part) {
  const PlacedMesh placed(part);
  places_.assign(placed.mesh.positions.size(), nowhere);
  for (const Mesh::Section& section : placed.mesh.sections) add(part, placed, section);
  triangles_ += placed.mesh.triangles.size();
}

void Merger::add(const Placement& part, const PlacedMesh& placed, const Mesh::Section& section) {
  const Mesh& mesh = placed.mesh;
  Finish finish = mapped_finish(mesh, section, part.look);
  const bool see_through = has_clear_vertices(mesh, part.look) || finish.colour[3] < 255;
  // The colours of vertices do not reach a glow.
  const bool glows = finish.material->substance && finish.material->substance->glow > 0;
  if (finishes_.size() < most_finishes || glows) finishes_.insert(finish);
  const Rgba white{255, 255, 255, 255};
  const Rgba factor = finishes_.contains(finish) ? white : std::exchange(finish.colour, white);
  const bool own_colours = shows_vertex_colours(mesh, part.look);
  // Faces without normals are flat, which lets those of a box share their corners.
  const Kind kind{library_.material(finish, see_through),
                  library_.has_normals() && !mesh.normals.empty() && mesh.solid != Solid::cube,
                  finish.material->texture != nullptr, own_colours || factor != white};
  const Distinct* welded = kind.normals || kind.mapped ? nullptr : &welder_(mesh).vertices;
  const auto vertex = [&](std::uint32_t i) {
    return welded ? welded->firsts[welded->number_of[i]] : i;
  };

  Mesh& joined = open_[kind];
  if (joined.positions.size() + std::min(mesh.positions.size(), 3 * section.count) > most_vertices)
    flush(kind, joined);
  for (const Triangle& triangle : mesh.triangles_of(section)) {
    Triangle& made = joined.triangles.emplace_back(placed.wound(triangle));
    for (std::uint32_t& corner : made) {
      const std::uint32_t i = vertex(corner);
      if (places_[i] == nowhere) {
        places_[i] = std::uint32_t(joined.positions.size());
        joined.positions.emplace_back(placed.position(i).cast<float>());
        if (kind.normals) joined.normals.push_back(placed.normal(mesh.normals[i].cast<double>()));
        if (kind.mapped) joined.texture_coordinates.push_back(mesh.texture_coordinates[i]);
        if (kind.coloured)
          joined.colours.push_back(
              own_colours ? to_rgba(to_colour(factor) * to_colour(mesh.colours[i])) : factor);
      }
      corner = places_[i];
    }
  }
  for (std::size_t k = 0; mesh.sections.size() > 1 && k < section.count; ++k) {
    for (const std::uint32_t i : mesh.triangles[section.first + k]) places_[vertex(i)] = nowhere;
  }
}

void Merger::flush(const Kind& kind, Mesh& joined) {
  if (joined.triangles.empty()) return;
  json attributes = {{"POSITION", library_.positions(joined.positions)}};
  if (kind.normals) attributes["NORMAL"] = library_.normals(std::move(joined.normals));
  if (kind.mapped)
    attributes["TEXCOORD_0"] = library_.coordinates(std::move(joined.texture_coordinates));
  if (kind.coloured) attributes["COLOR_0"] = library_.colours(joined.colours);
  primitives_.push_back({{"attributes", attributes},
                         {"indices", library_.indices(joined.triangles)},
                         {"material", kind.material}});
  joined = {};
}

std::size_t Merger::finish(const std::string& name) {
  for (auto& [kind, joined] : open_) flush(kind, joined);
  open_.clear();
  triangles_ = 0;
  return library_.mesh(name, std::exchange(primitives_, json::array()));
}

}  // namespace scene::gltf
