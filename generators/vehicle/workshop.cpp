#include "generators/vehicle/workshop.hpp"

#include "generators/kit/key.hpp"
#include "generators/vehicle/weathering.hpp"
#include "scene/geometry/shapes.hpp"

namespace vehicle {
namespace {

void add_part(oni::CombPrim& body, const std::string& primitive, const Affine& place,
              const std::string& paint) {
  body.primitives.push_back(primitive);
  body.trafos.push_back(scene::to_wire(place));
  body.coats.push_back({paint});
}

/// The longest side of the box round all parts, with their keys at rest.
double size_of(const Assembly& assembly) {
  scene::Box box(Vec3::Zero());
  for (const Fitting& fitting : assembly.fittings) {
    for (const Model::Piece& piece : fitting.model->pieces) {
      for (const Vec3f& position : piece.mesh.positions)
        box.extend(fitting.transform * position.cast<double>().eval());
    }
  }
  for (const Affine& container : assembly.containers) box.extend(container * Vec3::Constant(0.5));
  return box.sizes().maxCoeff();
}

void add_containers(const Assembly& assembly, oni::CombPrim& body) {
  const double thickness = size_of(assembly) / 250;
  for (const Affine& container : assembly.containers) {
    const auto corner = [&](int bits) {
      return Vec3(container * Vec3((bits & 1) - 0.5, (bits >> 1 & 1) - 0.5, (bits >> 2) - 0.5));
    };
    for (int bits = 0; bits < 8; ++bits) {
      for (const int step : {1, 2, 4}) {
        if (corner(bits) != corner(bits | step))
          add_part(body, "@cylinder", scene::rod(corner(bits), corner(bits | step), thickness),
                   "#f08c14");
      }
    }
  }
}

void add_anchors(const Assembly& assembly, oni::CombPrim& body) {
  const Affine ball = scene::scaling(Vec3::Constant(size_of(assembly) / 45));
  for (const Fitting& fitting : assembly.fittings) {
    for (const std::string& name : fitting.model->anchor_names()) {
      const Vec3 place = fitting.transform * fitting.model->anchor(name, fitting.weights);
      add_part(body, "@sphere", scene::translation(place) * ball, "#28c850");
    }
  }
}

bool can_weather(const Model::Piece& piece, const Fitting& fitting) {
  return !piece.texture && (fitting.texture == nullptr || piece.tone != Model::Tone::primary) &&
         std::ranges::all_of(piece.mesh.colours, [](scene::Rgba c) { return c[3] == 255; });
}

}  // namespace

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

/// An old vehicle has meshes and a texture of its own.
void Workshop::add_pieces(const std::string& name, const Assembly& assembly, const Livery& livery,
                          kit::Random random, oni::CombPrim& body) {
  std::vector<WornPiece> worn;
  for (const Fitting& fitting : assembly.fittings) {
    for (const Model::Piece& piece : fitting.model->pieces) {
      if (extras_.age == 0 || !can_weather(piece, fitting)) {
        const std::string mesh = mesh_for(piece, fitting.weights, livery);
        add_part(body, mesh, fitting.transform, paint_for(piece, fitting, livery));
        continue;
      }
      scene::Mesh mesh = piece.morphed(fitting.weights);
      mesh.colours.resize(mesh.positions.size());
      for (scene::Rgba& colour : mesh.colours) {
        const Model::Tone tone = piece.mixed ? tone_of(colour) : piece.tone;
        if (tone != Model::Tone::own) colour = livery[std::size_t(tone)];
      }
      worn.push_back({std::move(mesh), fitting.transform, piece.tone == Model::Tone::primary});
    }
  }
  if (worn.empty()) return;
  // A large car park is seen from afar.
  const double texels = 260 / std::sqrt(count_);
  const std::string texture = name + "_age";
  session_.send(scene::to_wire(texture, weather(worn, extras_.age, texels, random)));
  for (std::size_t i = 0; i < worn.size(); ++i) {
    const std::string mesh = fmt::format("{}_m{}", name, i);
    session_.send(scene::to_wire(mesh, worn[i].mesh, texture));
    add_part(body, mesh, worn[i].transform, "");
  }
}

void Workshop::send(const std::string& name, const Assembly& assembly, const Livery& livery,
                    const Affine& place, kit::Random random) {
  const bool flat = session_.options.flat;
  oni::CombPrim body{"body"};
  add_pieces(name, assembly, livery, random, body);
  if (extras_.containers) add_containers(assembly, body);
  if (extras_.anchors) add_anchors(assembly, body);
  if (!flat) {
    session_.send(std::move(body));
    return session_.send(oni::Create{name, "body", scene::to_wire(place)});
  }
  oni::CreateComp whole{name};
  for (std::size_t i = 0; i < body.primitives.size(); ++i) {
    const std::string& part = whole.entities.emplace_back(fmt::format("{}.{}", name, i));
    session_.send(oni::Create{part, body.primitives[i],
                              scene::to_wire(place * scene::from_wire(body.trafos[i]))});
    session_.send(oni::Paint{part, body.coats[i].texture});
  }
  session_.send(whole);
}

}  // namespace vehicle
