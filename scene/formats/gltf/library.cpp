#include "scene/formats/gltf/library.hpp"

#include "base/utf8.hpp"

namespace scene::gltf {
namespace {

constexpr int type_ushort = 5123;
constexpr int type_uint = 5125;
constexpr int type_float = 5126;
constexpr int target_vertices = 34962;
constexpr int target_indices = 34963;
/// A multiple of three.
constexpr std::size_t piece_bytes = std::size_t{3} << 20;

template <int Size>
std::vector<float> list(const Eigen::Array<float, Size, 1>& values) {
  return {values.data(), values.data() + Size};
}

template <class Item>
std::span<const float> floats_of(const std::vector<Item>& items) {
  return {items.front().data(), items.size() * Item::SizeAtCompileTime};
}

[[noreturn]] void scratch_failed() {
  throw std::system_error(errno, std::generic_category(),
                          "cannot use a temporary file (see TMPDIR)");
}

}  // namespace

std::string text_of(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

Finish mapped_finish(const Mesh& mesh, const Mesh::Section& section, const Look& look) {
  const Finish finish = Finish::of(section, look);
  if (!finish.material->texture || !mesh.texture_coordinates.empty()) return finish;
  return {default_material().get(), to_rgba(finish.mean())};
}

bool has_clear_vertices(const Mesh& mesh, const Look& look) {
  return shows_vertex_colours(mesh, look) &&
         std::ranges::any_of(mesh.colours, [](Rgba colour) { return colour[3] < 255; });
}

std::string display_name(std::string_view name) {
  constexpr std::size_t longest = 54;
  while (!name.empty() &&
         (name.size() > longest || name[0] == '.' || base::continues_utf8(name[0])))
    name.remove_prefix(1);
  return std::string(name.empty() ? "parts" : name);
}

Library::Library(bool normals) : normals_(normals) {}

std::size_t Library::append(const char* key, const json& value) {
  auto& [count, text] = arrays_[key];
  text += (count == 0 ? "" : ",") + text_of(value);
  return count++;
}

void Library::use(const std::string& extension) {
  if (extensions_.insert(extension).second) append("extensionsUsed", extension);
}

void Library::require(const std::string& extension) {
  use(extension);
  arrays_["extensionsRequired"] = {1, text_of(extension)};
}

void Library::write(base::AtomicFile& out) const {
  out.write(R"("asset":{"version":"2.0","generator":"AnimaLab"})");
  for (const auto& [key, array] : arrays_) {
    out.print(",\n\"{}\":[", key);
    out.write(array.second);
    out.write("]");
  }
}

std::size_t Library::view(std::span<const std::byte> bytes, int target) {
  json entry = {{"buffer", 0}, {"byteOffset", size_}, {"byteLength", bytes.size()}};
  if (target != 0) entry["target"] = target;
  const std::size_t padding = (4 - bytes.size() % 4) % 4;
  buffer_.append(reinterpret_cast<const char*>(bytes.data()), bytes.size()).append(padding, '\0');
  size_ += bytes.size() + padding;
  if (buffer_.size() >= piece_bytes) {
    if (!spilled_) spilled_ = open_scratch_file();
    const std::size_t whole = buffer_.size() / 3 * 3;
    if (!spilled_ || std::fwrite(buffer_.data(), 1, whole, spilled_.get()) != whole)
      scratch_failed();
    buffer_.erase(0, whole);
  }
  return append("bufferViews", entry);
}

void Library::read_buffer(const std::function<void(std::string_view)>& take) {
  if (spilled_) {
    if (std::fseek(spilled_.get(), 0, SEEK_SET) != 0) scratch_failed();
    std::string piece;
    for (std::size_t left = size_ - buffer_.size(); left > 0; left -= piece.size()) {
      piece.resize(std::min(left, piece_bytes));
      if (std::fread(piece.data(), 1, piece.size(), spilled_.get()) != piece.size())
        scratch_failed();
      take(piece);
    }
  }
  take(buffer_);
}

std::size_t Library::floats(std::span<const float> numbers, std::size_t each, bool of_vertices) {
  return append("accessors",
                {{"bufferView", view(std::as_bytes(numbers), of_vertices ? target_vertices : 0)},
                 {"componentType", type_float},
                 {"count", numbers.size() / each},
                 {"type", fmt::format("VEC{}", each)}});
}

std::size_t Library::times(std::span<const float> seconds) {
  return append("accessors", {{"bufferView", view(std::as_bytes(seconds))},
                              {"componentType", type_float},
                              {"count", seconds.size()},
                              {"type", "SCALAR"},
                              {"min", json::array({seconds.front()})},
                              {"max", json::array({seconds.back()})}});
}

std::size_t Library::positions(const std::vector<Vec3f>& points) {
  Eigen::AlignedBox3f box;
  for (const Vec3f& point : points) box.extend(point);
  return append("accessors",
                {{"bufferView", view(std::as_bytes(std::span(points)), target_vertices)},
                 {"componentType", type_float},
                 {"count", points.size()},
                 {"type", "VEC3"},
                 {"min", list<3>(box.min())},
                 {"max", list<3>(box.max())}});
}

std::size_t Library::normals(std::vector<Vec3f> directions) {
  for (Vec3f& normal : directions)
    normal = normal.isZero(1e-12F) ? Vec3f::UnitY() : normal.normalized();
  return floats(floats_of(directions), 3);
}

std::size_t Library::coordinates(std::vector<Eigen::Vector2f> points) {
  for (Eigen::Vector2f& st : points) st.y() = 1 - st.y();
  return floats(floats_of(points), 2);
}

std::size_t Library::colours(const std::vector<Rgba>& colours) {
  static const auto linear = [] {
    std::array<std::uint16_t, 256> table{};
    for (int i = 0; i < 256; ++i)
      table[i] = std::uint16_t(std::lround(to_linear(Colour::Constant(float(i) / 255))[0] * 65535));
    return table;
  }();
  std::vector<std::array<std::uint16_t, 4>> shorts;
  shorts.reserve(colours.size());
  for (const Rgba c : colours)
    shorts.push_back({linear[c[0]], linear[c[1]], linear[c[2]], std::uint16_t(c[3] * 257)});
  return append("accessors",
                {{"bufferView", view(std::as_bytes(std::span(shorts)), target_vertices)},
                 {"componentType", type_ushort},
                 {"normalized", true},
                 {"count", shorts.size()},
                 {"type", "VEC4"}});
}

std::size_t Library::indices(std::span<const Triangle> triangles) {
  const bool small =
      std::ranges::all_of(triangles, [](const Triangle& t) { return std::ranges::max(t) < 65535; });
  std::vector<std::uint16_t> shorts;
  for (std::size_t i = 0; small && i < triangles.size(); ++i)
    shorts.insert(shorts.end(), triangles[i].begin(), triangles[i].end());
  const std::span<const std::byte> bytes =
      small ? std::as_bytes(std::span(shorts)) : std::as_bytes(triangles);
  return append("accessors", {{"bufferView", view(bytes, target_indices)},
                              {"componentType", small ? type_ushort : type_uint},
                              {"count", triangles.size() * 3},
                              {"type", "SCALAR"}});
}

const json& Library::attributes_of(const Mesh& mesh) {
  json& attributes = attributes_[&mesh];
  if (!attributes.is_null()) return attributes;
  attributes["POSITION"] = positions(mesh.positions);
  if (normals_ && !mesh.normals.empty()) attributes["NORMAL"] = normals(mesh.normals);
  if (!mesh.texture_coordinates.empty())
    attributes["TEXCOORD_0"] = coordinates(mesh.texture_coordinates);
  if (!mesh.colours.empty()) attributes["COLOR_0"] = colours(mesh.colours);
  return attributes;
}

std::size_t Library::mesh(const std::string& name, json primitives) {
  return append("meshes", {{"name", display_name(name)}, {"primitives", std::move(primitives)}});
}

std::size_t Library::mesh(const Placement& part) {
  const auto [entry, is_new] = meshes_.try_emplace({part.primitive, part.look});
  if (!is_new) return entry->second;
  const Mesh& own = *part.primitive->mesh();
  const bool see_through = has_clear_vertices(own, part.look);
  json primitives = json::array();
  for (const Mesh::Section& section : own.sections) {
    if (section.count == 0) continue;
    const Finish finish = mapped_finish(own, section, part.look);
    json attributes = attributes_of(own);
    if (!shows_vertex_colours(own, part.look)) attributes.erase("COLOR_0");
    if (!finish.material->texture) attributes.erase("TEXCOORD_0");
    if (!indices_.contains(&section)) indices_[&section] = indices(own.triangles_of(section));
    primitives.push_back({{"attributes", attributes},
                          {"indices", indices_[&section]},
                          {"material", material(finish, see_through)}});
  }
  return entry->second = mesh(part.primitive->name(), std::move(primitives));
}

std::size_t Library::texture(const Texture& source) {
  const auto [number, is_new] = textures_.add(&source);
  if (is_new) {
    const std::string png = encode_png(source.image);
    append("images",
           {{"bufferView", view(std::as_bytes(std::span(png)))}, {"mimeType", "image/png"}});
    append("textures", {{"source", number}});
  }
  return number;
}

void Library::add_substance(const Substance& substance, json& material) {
  json& surface = material["pbrMetallicRoughness"];
  surface["metallicFactor"] = substance.metal;
  surface["roughnessFactor"] = substance.roughness;
  std::vector<float> colour = surface["baseColorFactor"];
  colour.pop_back();
  const auto extend = [&](const std::string& name, json values) {
    use(name);
    material["extensions"][name] = std::move(values);
  };
  if (substance.glass > 0)
    extend("KHR_materials_transmission", {{"transmissionFactor", substance.glass}});
  if (substance.leaf > 0) {
    extend("KHR_materials_diffuse_transmission", {{"diffuseTransmissionFactor", substance.leaf},
                                                  {"diffuseTransmissionColorFactor", colour}});
  }
  if (substance.glow == 0) return;
  for (float& channel : colour) channel *= std::min(substance.glow, 1.F);
  material["emissiveFactor"] = colour;
  if (surface.contains("baseColorTexture"))
    material["emissiveTexture"] = surface["baseColorTexture"];
  if (substance.glow > 1)
    extend("KHR_materials_emissive_strength", {{"emissiveStrength", substance.glow}});
}

std::size_t Library::material(const Finish& finish, bool see_through) {
  const auto [number, is_new] = materials_.add({finish, see_through});
  if (!is_new) return number;
  const Material& source = *finish.material;
  json surface = {{"baseColorFactor", list(to_linear(to_colour(finish.colour)))},
                  {"metallicFactor", 0},
                  {"roughnessFactor", std::pow(2 / (source.shininess + 2), 0.25)}};
  if (source.texture) surface["baseColorTexture"] = {{"index", texture(*source.texture)}};
  json made = {{"name", source.name.empty() ? colour_name(finish.colour) : source.name},
               {"pbrMetallicRoughness", surface},
               {"emissiveFactor", list<3>(to_linear(source.emissive).head<3>())},
               {"alphaMode", see_through || finish.mean()[3] < 0.999F ? "BLEND" : "OPAQUE"},
               {"doubleSided", true}};
  if (source.substance) add_substance(*source.substance, made);
  return append("materials", made);
}

}  // namespace scene::gltf
