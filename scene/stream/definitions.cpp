#include "scene/stream/definitions.hpp"

#include <fmt/core.h>

#include <bit>

#include "oni/names.hpp"
#include "scene/geometry/shapes.hpp"
#include "scene/geometry/triangulate.hpp"
#include "scene/stream/material_change.hpp"

namespace scene {

namespace fs = std::filesystem;
using oni::BadMessage;

namespace {

void check_new_name(const std::string& name) {
  if (oni::is_universal(name)) throw BadMessage(fmt::format("the name '{}' is reserved", name));
}

void check_count(std::size_t count, std::string_view what, std::size_t wanted,
                 std::string_view of_what) {
  if (count != wanted) {
    throw BadMessage(
        fmt::format("{} {} for {} {}, expected one each", count, what, wanted, of_what));
  }
}

template <class T>
std::vector<T> per_vertex(const std::optional<oni::Data>& data, const Mesh& mesh,
                          std::string_view what) {
  if (!data) return {};
  std::vector<T> items = data->unpack<T>();
  check_count(items.size(), what, mesh.positions.size(), "positions");
  if constexpr (!std::is_same_v<T, Rgba>) {
    if (!std::ranges::all_of(items, [](const T& item) { return item.allFinite(); })) {
      throw BadMessage(fmt::format("the {} are not all finite", what));
    }
  }
  return items;
}

Colour clamped(const std::array<double, 4>& values) {
  return Eigen::Array4d(values.data()).max(0).min(1).cast<float>();
}

/// Links and ".." are resolved first, so that neither leads out of the folder.
std::optional<fs::path> inside(const fs::path& folder, const std::string& name) {
  std::error_code error;
  const fs::path root = fs::canonical(folder, error);
  if (error || name.find('\0') != std::string::npos) return std::nullopt;
  const fs::path file = fs::canonical(root / name, error);
  if (error || !fs::is_regular_file(file, error)) return std::nullopt;
  const bool within = std::ranges::mismatch(root, file).in1 == root.end();
  return within ? std::optional(file) : std::nullopt;
}

std::optional<fs::path> inside_any(const std::vector<fs::path>& folders, const std::string& name) {
  for (const fs::path& folder : folders) {
    if (auto file = inside(folder, name)) return file;
  }
  return std::nullopt;
}

}  // namespace

void Definitions::define(const std::string& name, Primitive::Content content) {
  check_new_name(name);
  primitives_.insert_or_assign(name, make_primitive(budget_, name, std::move(content)));
  primitive_names_.add(name);
}

void Definitions::define(Material material) {
  check_new_name(material.name);
  const MaterialPtr shared = charged(std::move(material));
  materials_[shared->name] = shared;
  material_names_.add(shared->name);
}

void Definitions::define(const std::string& name, Image image, const std::string& origin) {
  Charge charge(budget_, image.pixels.size() * sizeof(Rgba));
  define({.name = name,
          .texture = make_charged<Texture>(std::move(charge), std::move(image)),
          .texture_name = origin});
}

MaterialPtr Definitions::charged(Material material) const {
  Charge charge(budget_, 2 * sizeof material + 3 * material.name.size() +
                             material.texture_name.size() + material.texture_path.size());
  return make_charged<Material>(std::move(charge), std::move(material));
}

void Definitions::add(const oni::AddPrim& command) {
  const auto& textures = command.textures;
  if (textures.size() > 1)
    check_count(textures.size(), "textures", command.polygons.size(), "polygons");
  Mesh mesh;
  for (std::size_t i = 0; i < command.polygons.size(); ++i) {
    const std::size_t corners = command.polygons[i].size();
    if (corners < 3 || corners > max_polygon_corners) {
      throw BadMessage(fmt::format("polygon {} has {} corners, expected 3 to {}", i, corners,
                                   max_polygon_corners));
    }
    const MaterialPtr own = material(textures.empty() ? "" : textures[i % textures.size()]);
    if (mesh.sections.empty() || mesh.sections.back().material != own) {
      mesh.sections.push_back({mesh.triangles.size(), 0, own});
    }
    add_polygon(mesh, command.polygons[i]);
    mesh.sections.back().count = mesh.triangles.size() - mesh.sections.back().first;
  }
  define(command.name, std::move(mesh));
}

void Definitions::add(const oni::AddMesh& command) {
  Mesh mesh{command.positions.unpack<Vec3f>(), command.indices.unpack<Triangle>()};
  for (const Triangle& triangle : mesh.triangles) {
    if (std::ranges::max(triangle) >= mesh.positions.size()) {
      throw BadMessage(fmt::format("the index {} is beyond the {} positions",
                                   std::ranges::max(triangle), mesh.positions.size()));
    }
  }
  mesh.normals = per_vertex<Vec3f>(command.normals, mesh, "normals");
  mesh.texture_coordinates =
      per_vertex<Eigen::Vector2f>(command.texture_coordinates, mesh, "texture coordinates");
  mesh.colours = per_vertex<Rgba>(command.colours, mesh, "colours");
  const bool own_colours = command.colours && command.texture.empty();
  mesh.sections = {{0, mesh.triangles.size(), material(own_colours ? "#ffffff" : command.texture)}};
  define(command.name, std::move(mesh));
}

void Definitions::add(const oni::CombPrim& command) {
  const std::size_t count = command.primitives.size();
  check_count(command.trafos.size(), "trafos", count, "primitives");
  if (!command.coats.empty()) check_count(command.coats.size(), "paints", count, "primitives");
  Charge room(budget_, count * sizeof(Group::Child));  // Its text is fifty times as small.
  Group group;
  group.children.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const oni::Coat given = command.coats.empty() ? oni::Coat{} : command.coats[i];
    group.children.push_back({primitive(command.primitives[i]), from_wire(command.trafos[i]),
                              coat(given.texture, given.amount)});
  }
  room = {};
  define(command.name, std::move(group));
}

void Definitions::add(const oni::CombMany& command) {
  define(command.name, batch(command.primitive, command.layout, command.data, command.colours));
}

void Definitions::add(const oni::CreateTex& command) {
  if (command.type != 3 && command.type != 4) {
    throw BadMessage(fmt::format("the type is {}, expected 3 (RGB) or 4 (RGBA)", command.type));
  }
  const auto [least, most] = std::minmax(command.width, command.height);
  if (least == 0 || most > max_image_side) {
    throw BadMessage(fmt::format("the image is {}x{}, expected 1 to {} a side", command.width,
                                 command.height, max_image_side));
  }
  const std::size_t pixels = std::size_t(command.width) * command.height;
  check_count(command.data.size(), "bytes", pixels * command.type, "channel values");
  const auto bytes = command.data.unpack<std::uint8_t>();
  Image image{int(command.width), int(command.height), std::vector(pixels, Rgba{0, 0, 0, 255})};
  for (std::size_t i = 0; i < pixels; ++i) {
    std::copy_n(&bytes[i * command.type], command.type, image.pixels[i].begin());
  }
  define(command.name, std::move(image), command.name);
}

void Definitions::add(const oni::LoadTex& command) {
  if (access_.defer) return define({.name = command.name, .texture_path = command.path});
  auto file = inside_any(access_.folders, command.path);
  // The handbook lets a host come first, as HOST:PATH. Nothing is fetched from there.
  if (const std::size_t colon = command.path.find(':'); !file && colon != std::string::npos)
    file = inside_any(access_.folders, command.path.substr(colon + 1));
  if (file) {
    Image image;
    try {
      image = load_image(*file);
    } catch (const std::runtime_error& error) {
      throw BadMessage(error.what());
    }
    return define(command.name, std::move(image), command.path);
  }
  throw BadMessage(
      fmt::format("'{}' is not in the receiver's texture folders (see --textures)", command.path));
}

void Definitions::add(const oni::CreateMat& command) {
  const MaterialPtr base = material(command.texture);
  Material made{command.name,
                clamped(command.diffuse),
                clamped(command.ambient),
                clamped(command.specular),
                clamped(command.emissive),
                float(std::clamp(command.shininess, 0.0, 1000.0)),
                base->texture,
                base->texture_name,
                base->texture_path};
  if (command.ambient == command.diffuse) made.ambient.reset();
  made.substance = Substance::in_name(command.name);
  if (!made.substance) made.substance = base->substance;
  if (made.substance) made.make_of(*made.substance);
  define(std::move(made));
}

void Definitions::clear(std::string_view prefix) {
  const auto forget = [&](auto& table, PrefixIndex<std::string>& names) {
    if (prefix.empty()) {
      table = {};
      names = {};
      return;
    }
    for (const std::string& name : names.starting_with(prefix, table)) {
      table.erase(name);
      names.remove(name);
    }
  };
  forget(primitives_, primitive_names_);
  forget(materials_, material_names_);
}

void Definitions::update(MaterialChange& change) {
  if (change.update(default_)) {
    for (const char* name : {"@cube", "@sphere", "@cylinder", "@cone"})
      change.update(own_shapes_.try_emplace(name, built_in(name)).first->second);
  }
  for (auto& entry : materials_) change.update(entry.second);
  for (auto& entry : colours_) change.update(entry.second);
  for (auto& entry : primitives_) change.update(entry.second);
}

PrimitivePtr Definitions::primitive(const std::string& name) const {
  if (PrimitivePtr shape = name.starts_with('@') ? built_in(name) : nullptr)
    return own_shapes_.empty() ? shape : own_shapes_.at(name);
  const auto found = primitives_.find(name);
  if (found == primitives_.end()) throw BadMessage(fmt::format("unknown primitive '{}'", name));
  return found->second;
}

MaterialPtr Definitions::material(const std::string& name) {
  if (name.empty()) return default_;
  if (const auto colour = parse_colour(name)) {
    if (colours_.size() >= colours_to_sweep_at_) {
      std::erase_if(colours_, [](const auto& entry) { return entry.second.use_count() == 1; });
      colours_to_sweep_at_ = 2 * colours_.size() + 1024;
    }
    const auto key = std::bit_cast<std::uint32_t>(*colour);
    if (const auto known = colours_.find(key); known != colours_.end()) return known->second;
    return colours_[key] = charged(*plain_material(*colour));
  }
  const auto found = materials_.find(name);
  if (found == materials_.end()) throw BadMessage(fmt::format("unknown texture '{}'", name));
  return found->second;
}

Coat Definitions::coat(const std::string& name, double amount) {
  if (amount < 0 || amount > 1) throw BadMessage("the amount of a paint must be from 0 to 1");
  return name.empty() ? Coat{} : Coat{material(name), float(amount)};
}

Batch Definitions::batch(const std::string& name, const std::string& layout, const oni::Data& data,
                         const std::optional<oni::Data>& colours) const {
  if (layout != "affine" && layout != "shift") {
    throw BadMessage(fmt::format("the layout is '{}', expected 'affine' or 'shift'", layout));
  }
  const std::size_t stride = layout == "affine" ? 12 : 3;
  Batch made{name.empty() ? make_primitive("", Group{}) : primitive(name),
             data.count(stride * sizeof(float)), stride};
  allocate_batch ? allocate_batch(made) : made.allocate();
  data.unpack_to(made.numbers.get());
  if (colours) {
    made.colours = colours->unpack<Rgba>();
    check_count(made.colours.size(), "colours", made.size, "members");
  }
  return made;
}

std::vector<MaterialPtr> Definitions::all_materials() const {
  std::vector<MaterialPtr> all{default_};
  for (const auto& entry : materials_) all.push_back(entry.second);
  for (const auto& entry : colours_) all.push_back(entry.second);
  std::ranges::sort(all, {}, &Material::name);
  return all;
}

}  // namespace scene
