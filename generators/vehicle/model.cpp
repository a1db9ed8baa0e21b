#include "generators/vehicle/model.hpp"

#include <fmt/core.h>

#include "base/messages.hpp"
#include "base/text.hpp"
#include "grammars/source.hpp"

namespace vehicle {

namespace {

std::vector<Vec3f> face_normals_at_corners(const scene::Mesh& mesh) {
  std::vector<Vec3f> normals(mesh.positions.size(), Vec3f::Zero());
  for (const scene::Triangle& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle)
      normals[corner] += mesh.area_of(triangle).cast<float>();
  }
  for (Vec3f& normal : normals) normal.normalize();
  return normals;
}

void transform(Surface& surface, const Affine& map) {
  const Eigen::Matrix3f linear = map.linear().cast<float>();
  const bool mirrors = map.linear().determinant() < 0;
  const Eigen::Matrix3f for_normals =
      scene::cofactors(map.linear()).cast<float>() * (mirrors ? -1 : 1);
  for (Vec3f& position : surface.mesh.positions) {
    position = (map * position.cast<double>()).cast<float>();
    if (!position.allFinite()) throw std::runtime_error("a position is not a finite number");
  }
  for (Vec3f& normal : surface.mesh.normals) normal = (for_normals * normal).normalized();
  for (scene::Triangle& triangle : surface.mesh.triangles) {
    if (mirrors) std::swap(triangle[1], triangle[2]);
  }
  for (Surface::Target& target : surface.targets) {
    for (Vec3f& offset : target.offsets) offset = linear * offset;
  }
}

}  // namespace

Model::Tone tone_of(scene::Rgba colour) {
  if (colour[3] == 255 && std::min({colour[0], colour[1], colour[2]}) >= 252)
    return Model::Tone::primary;
  return colour[3] == 255 && std::max({colour[0], colour[1], colour[2]}) <= 3
             ? Model::Tone::secondary
             : Model::Tone::own;
}

scene::Colour from_linear(const scene::Colour& colour) {
  scene::Colour result =
      (colour <= 0.0031308F).select(12.92F * colour, 1.055F * colour.pow(1 / 2.4F) - 0.055F);
  result[3] = colour[3];
  return result;
}

Model::Model(const std::filesystem::path& path) : path_(path) {
  try {
    const std::string extension = grammars::extension_of(path);
    if (extension != ".dae" && extension != ".gltf" && extension != ".glb")
      throw std::runtime_error("expected .dae, .gltf or .glb");
    extension == ".dae" ? read_collada(path, *this) : read_gltf(path, *this);
    if (pieces.empty() && anchors_.empty()) throw std::runtime_error("its scene has no triangles");
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void Model::spend(std::size_t items) {
  constexpr std::size_t most = 20'000'000;
  if (items > most - spent_)
    throw std::runtime_error("it has more than 20 million vectors and indices, counting every use");
  spent_ += items;
}

void Model::warn(const std::string& text) {
  if (warnings_.insert(text).second)
    base::tell(fmt::format("warning: {}: {}", path_.string(), text));
}

std::size_t Model::key_for(const Surface::Target& target) {
  const std::size_t number = std::ranges::find(keys, target.name, &Key::name) - keys.begin();
  if (number == keys.size()) keys.push_back({target.name, target.weight});
  return number;
}

void Model::add(Surface surface, const Affine& model_from_surface) {
  transform(surface, model_from_surface);
  std::vector<std::size_t> numbers;
  std::map<std::string, int> uses;
  for (Surface::Target& target : surface.targets) {
    if (const int use = ++uses[target.name]; use > 1) target.name += fmt::format("_{}", use);
    numbers.push_back(key_for(target));
  }
  for (const auto& [name, vertices] : surface.anchors) {
    for (const std::uint32_t vertex : vertices) {
      Anchor& anchor = anchors_[name];
      if (!anchor.add(surface.mesh.positions[vertex])) continue;
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        anchor.offsets.try_emplace(numbers[i], Vec3f::Zero()).first->second +=
            surface.targets[i].offsets[vertex];
      }
    }
  }
  for (const Tone tone : {Tone::primary, Tone::secondary, Tone::own})
    add_piece(surface, numbers, tone);
}

void Model::add_piece(const Surface& surface, const std::vector<std::size_t>& numbers, Tone tone) {
  const scene::Mesh& all = surface.mesh;
  Piece piece{.tone = tone, .texture = surface.texture};
  std::map<std::uint32_t, std::uint32_t> renumbered;
  std::vector<std::uint32_t> used;
  for (scene::Triangle triangle : all.triangles) {
    const Tone first = surface.texture ? Tone::own : tone_of(all.colours[triangle[0]]);
    const bool even = std::ranges::all_of(
        triangle, [&](std::uint32_t corner) { return tone_of(all.colours[corner]) == first; });
    if ((even ? first : Tone::own) != tone) continue;
    piece.mixed = piece.mixed || (!even && !surface.texture);
    for (std::uint32_t& corner : triangle) {
      const auto [entry, is_new] = renumbered.try_emplace(corner, used.size());
      if (is_new) used.push_back(corner);
      corner = entry->second;
    }
    piece.mesh.triangles.push_back(triangle);
  }
  if (used.empty()) return;
  const auto pick = [&]<class Item>(const std::vector<Item>& items) {
    std::vector<Item> picked;
    for (std::size_t i = 0; i < used.size() && !items.empty(); ++i)
      picked.push_back(items[used[i]]);
    return picked;
  };
  piece.mesh.positions = pick(all.positions);
  piece.mesh.normals = pick(all.normals);
  piece.mesh.texture_coordinates = pick(all.texture_coordinates);
  if (tone == Tone::own) piece.mesh.colours = pick(all.colours);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::vector<Vec3f> offsets = pick(surface.targets[i].offsets);
    if (std::ranges::any_of(offsets, [](const Vec3f& offset) { return !offset.isZero(0); }))
      piece.offsets[numbers[i]] = std::move(offsets);
  }
  pieces.push_back(std::move(piece));
}

/// The file's normals turn as the faces round them do, which keeps its hard and soft edges.
scene::Mesh Model::Piece::morphed(std::span<const double> weights) const {
  scene::Mesh result = mesh;
  for (const auto& [key, moves] : offsets) {
    for (std::size_t i = 0; i < moves.size(); ++i)
      result.positions[i] += float(weights[key]) * moves[i];
  }
  if (mesh.normals.empty() || offsets.empty()) return result;
  const std::vector<Vec3f> before = face_normals_at_corners(mesh);
  const std::vector<Vec3f> after = face_normals_at_corners(result);
  for (std::size_t i = 0; i < before.size(); ++i)
    result.normals[i] = (mesh.normals[i] + after[i] - before[i]).normalized();
  return result;
}

std::vector<std::string> Model::anchor_names() const { return base::keys_of(anchors_); }

Vec3 Model::anchor(const std::string& name, std::span<const double> weights) const {
  const Anchor& anchor = anchors_.at(name);
  Vec3 sum = Vec3::Zero();
  for (const auto& point : anchor.points) sum += Vec3f(point.data()).cast<double>();
  for (const auto& [key, offset] : anchor.offsets) sum += weights[key] * offset.cast<double>();
  return sum / double(anchor.points.size());
}

}  // namespace vehicle
