#include "generators/vehicle/workshop.hpp"

#include "generators/kit/key.hpp"
#include "scene/geometry/shapes.hpp"

namespace vehicle {

/// White and black pieces are painted where they are placed, so all liveries share their meshes.
std::string Workshop::mesh_for(const Model::Piece& piece, std::span<const double> weights,
                               const Livery& livery) {
  kit::Key key;
  key.add(reinterpret_cast<std::uintptr_t>(&piece));
  for (const auto& entry : piece.offsets)
    key.add(std::bit_cast<std::uint32_t>(float(weights[entry.first])));
  if (piece.mixed) key.add_all(livery[0]).add_all(livery[1]);
  const auto [entry, is_new] = meshes_.try_emplace(std::move(key.bytes), meshes_.size());
  std::string name = fmt::format("m{}", entry->second);
  if (!is_new) return name;
  scene::Mesh mesh = piece.morphed(weights);
  for (scene::Rgba& colour : mesh.colours) {
    if (piece.mixed && tone_of(colour) != Model::Tone::own)
      colour = livery[std::size_t(tone_of(colour))];
  }
  // The paint of a livery changes only its colour.
  const std::string lacquer = "lacquer{metal=0.2,roughness=0.12}";
  const bool is_body = piece.tone == Model::Tone::primary;
  if (is_body && !std::exchange(has_lacquer_, true)) session_.send(oni::CreateMat{lacquer});
  session_.send(scene::to_wire(name, mesh, is_body ? lacquer : ""));
  return name;
}

std::string Workshop::paint_for(const Model::Piece& piece, const Fitting& fitting,
                                const Livery& livery) {
  const bool takes_texture =
      fitting.texture != nullptr && (piece.tone == Model::Tone::primary || piece.texture);
  const scene::Image* image = takes_texture ? fitting.texture : piece.texture.get();
  if (image == nullptr)
    return piece.tone == Model::Tone::own ? ""
                                          : scene::colour_name(livery[std::size_t(piece.tone)]);
  const auto [entry, is_new] = textures_.try_emplace(image, fmt::format("t{}", textures_.size()));
  if (is_new) session_.send(scene::to_wire(entry->second, *image));
  return entry->second;
}

void Workshop::send(const std::string& name, const std::vector<Fitting>& fittings,
                    const Livery& livery, const Affine& place) {
  const bool flat = session_.options.flat;
  oni::CombPrim body{"body"};
  for (const Fitting& fitting : fittings) {
    for (const Model::Piece& piece : fitting.model->pieces) {
      body.primitives.push_back(mesh_for(piece, fitting.weights, livery));
      body.trafos.push_back(scene::to_wire(flat ? place * fitting.transform : fitting.transform));
      body.coats.push_back({paint_for(piece, fitting, livery)});
    }
  }
  if (!flat) {
    session_.send(std::move(body));
    return session_.send(oni::Create{name, "body", scene::to_wire(place)});
  }
  oni::CreateComp whole{name};
  for (std::size_t i = 0; i < body.primitives.size(); ++i) {
    const std::string& part = whole.entities.emplace_back(fmt::format("{}.{}", name, i));
    session_.send(oni::Create{part, body.primitives[i], body.trafos[i]});
    session_.send(oni::Paint{part, body.coats[i].texture});
  }
  session_.send(whole);
}

}  // namespace vehicle
