// glTF 2.0, as one .gltf file with its data inside, or as .glb.
//
// A node of glTF has one parent, so the shape graph cannot be kept: each part is a node, and the
// meshes are shared. A node holds no shear, so a sheared part is a node within a node.
#include <nlohmann/json.hpp>

#include "scene/formats/writer.hpp"
#include "scene/geometry/decompose.hpp"

namespace scene {
namespace {

using nlohmann::json;

constexpr int type_uint = 5125;
constexpr int type_float = 5126;
constexpr int target_vertices = 34962;
constexpr int target_indices = 34963;

template <int Size>
std::vector<float> list(const Eigen::Array<float, Size, 1>& values) {
  return {values.data(), values.data() + Size};
}

/// Everything but the nodes, which are too many to hold in memory.
class Library {
 public:
  explicit Library(bool normals) : normals_(normals) {}

  std::size_t mesh(const Placement& part) {
    const auto [number, is_new] = meshes_.add({part.primitive, part.look});
    if (!is_new) return number;
    const Mesh& mesh = *part.primitive->mesh();
    const bool see_through =
        shows_vertex_colours(mesh, part.look) &&
        std::ranges::any_of(mesh.colours, [](Rgba colour) { return colour[3] < 255; });
    json primitives = json::array();
    for (const Mesh::Section& section : mesh.sections) {
      Finish finish = Finish::of(section, part.look);
      json attributes = attributes_of(mesh);
      if (!shows_vertex_colours(mesh, part.look)) attributes.erase("COLOR_0");
      if (!finish.material->texture) attributes.erase("TEXCOORD_0");
      if (finish.material->texture && mesh.texture_coordinates.empty()) {
        finish = {default_material().get(), to_rgba(finish.mean())};
      }
      primitives.push_back({{"attributes", attributes},
                            {"indices", indices_of(mesh, section)},
                            {"material", material(finish, see_through)}});
    }
    document["meshes"].push_back({{"name", part.primitive->name()}, {"primitives", primitives}});
    return number;
  }

  json document = {{"asset", {{"version", "2.0"}, {"generator", "AnimaLab"}}}};
  std::string buffer;

 private:
  std::size_t append(const char* key, json value) {
    document[key].push_back(std::move(value));
    return document[key].size() - 1;
  }

  std::size_t view(std::span<const std::byte> bytes, int target = 0) {
    json entry = {{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", bytes.size()}};
    if (target != 0) entry["target"] = target;
    buffer.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    buffer.resize((buffer.size() + 3) / 4 * 4);
    return append("bufferViews", entry);
  }

  template <class Item>
  std::size_t floats(const std::vector<Item>& items) {
    return append("accessors",
                  {{"bufferView", view(std::as_bytes(std::span(items)), target_vertices)},
                   {"componentType", type_float},
                   {"count", items.size()},
                   {"type", fmt::format("VEC{}", sizeof(Item) / sizeof(float))}});
  }

  const json& attributes_of(const Mesh& mesh) {
    json& attributes = attributes_[&mesh];
    if (!attributes.is_null()) return attributes;
    attributes["POSITION"] = floats(mesh.positions);
    Eigen::AlignedBox3f box;
    for (const Vec3f& position : mesh.positions) box.extend(position);
    document["accessors"].back().update({{"min", list<3>(box.min())}, {"max", list<3>(box.max())}});
    if (normals_ && !mesh.normals.empty()) {
      std::vector<Vec3f> unit = mesh.normals;
      for (Vec3f& normal : unit)
        normal = normal.isZero(1e-12F) ? Vec3f::UnitY() : normal.normalized();
      attributes["NORMAL"] = floats(unit);
    }
    if (!mesh.texture_coordinates.empty()) {
      std::vector<Eigen::Vector2f> from_top = mesh.texture_coordinates;
      for (Eigen::Vector2f& st : from_top) st.y() = 1 - st.y();
      attributes["TEXCOORD_0"] = floats(from_top);
    }
    if (!mesh.colours.empty()) {
      std::vector<Colour> linear;
      linear.reserve(mesh.colours.size());
      for (const Rgba colour : mesh.colours) linear.push_back(to_linear(to_colour(colour)));
      attributes["COLOR_0"] = floats(linear);
    }
    return attributes;
  }

  std::size_t indices_of(const Mesh& mesh, const Mesh::Section& section) {
    const auto [entry, is_new] = indices_.try_emplace(&section);
    if (is_new) {
      entry->second =
          append("accessors",
                 {{"bufferView", view(std::as_bytes(mesh.triangles_of(section)), target_indices)},
                  {"componentType", type_uint},
                  {"count", section.count * 3},
                  {"type", "SCALAR"}});
    }
    return entry->second;
  }

  std::size_t texture(const Texture& source) {
    const auto [number, is_new] = textures_.add(&source);
    if (is_new) {
      const std::string png = encode_png(source.image);
      append("images",
             {{"bufferView", view(std::as_bytes(std::span(png)))}, {"mimeType", "image/png"}});
      append("textures", {{"source", number}});
    }
    return number;
  }

  std::size_t material(const Finish& finish, bool see_through) {
    const auto [number, is_new] = materials_.add({finish, see_through});
    if (!is_new) return number;
    const Material& source = *finish.material;
    json surface = {{"baseColorFactor", list(to_linear(to_colour(finish.colour)))},
                    {"metallicFactor", 0},
                    {"roughnessFactor", std::pow(2 / (source.shininess + 2), 0.25)}};
    if (source.texture) surface["baseColorTexture"] = {{"index", texture(*source.texture)}};
    return append("materials",
                  {{"name", source.name.empty() ? colour_name(finish.colour) : source.name},
                   {"pbrMetallicRoughness", surface},
                   {"emissiveFactor", list<3>(to_linear(source.emissive).head<3>())},
                   {"alphaMode", see_through || finish.mean()[3] < 0.999F ? "BLEND" : "OPAQUE"},
                   {"doubleSided", true}});
  }

  bool normals_;
  Numbering<Variant> meshes_;
  Numbering<std::pair<Finish, bool>> materials_;
  Numbering<const Texture*> textures_;
  std::map<const Mesh*, json> attributes_;
  std::map<const Mesh::Section*, std::size_t> indices_;
};

std::string quaternion(const Mat3& rotation) {
  return numbers(Eigen::Quaterniond(rotation).normalized().coeffs(), ",");
}

/// Writes the opening of the document, with its nodes and its scene.
void write_nodes(Writer& writer, Library& library) {
  base::AtomicFile& out = writer.file;
  out.write("{");
  if (writer.root->empty()) return;
  std::size_t parts = 0;
  writer.for_each_part([&](const Placement&) { ++parts; }, 0, 3);
  std::size_t inner_nodes = 0;
  std::string_view separator = "\"nodes\":[\n";
  writer.for_each_part(
      [&](const Placement& part) {
        const ScaleFactors factors = factor_scale(part.transform.linear());
        out.print(R"({}{{"translation":[{}],"rotation":[{}],"scale":[{}],{}}})",
                  std::exchange(separator, ",\n"), numbers(part.transform.translation(), ","),
                  quaternion(factors.rotation), numbers(factors.scale, ","),
                  factors.inner ? fmt::format(R"("children":[{}])", parts + inner_nodes++)
                                : fmt::format(R"("mesh":{})", library.mesh(part)));
      },
      1, 3);
  if (inner_nodes > 0) {
    writer.for_each_part(
        [&](const Placement& part) {
          if (const auto inner = factor_scale(part.transform.linear()).inner) {
            out.print(
                ",\n"
                R"({{"rotation":[{}],"mesh":{}}})",
                quaternion(*inner), library.mesh(part));
          }
        },
        2, 3);
  }
  out.write(R"(],"scene":0,"scenes":[{"nodes":[0)");
  for (std::size_t i = 1; i < parts; ++i) out.print(",{}", i);
  out.write("]}],\n");
}

/// Returns the binary data that is still to be written.
std::string write_document(Writer& writer, bool embed) {
  writer.expect_bytes(150, 0);
  Library library(!writer.job.options.without_normals);
  write_nodes(writer, library);
  if (!library.buffer.empty()) {
    json buffer = {{"byteLength", library.buffer.size()}};
    if (embed) {
      buffer["uri"] = fmt::format("data:application/octet-stream;base64,{}",
                                  oni::Data::pack(library.buffer).base64());
    }
    library.document["buffers"].push_back(std::move(buffer));
  }
  writer.file.write(
      library.document.dump(-1, ' ', false, json::error_handler_t::replace).substr(1));
  return std::move(library.buffer);
}

}  // namespace

void write_gltf(Writer& writer) { write_document(writer, true); }

void write_glb(Writer& writer) {
  base::AtomicFile& out = writer.file;
  std::array<std::uint32_t, 5> header{0x46546c67, 2, 0, 0, 0x4e4f534a};  // "glTF" and "JSON"
  out.put(header);
  const std::string buffer = write_document(writer, false);
  while (out.size() % 4 != 0) out.write(" ");
  header[3] = out.size() - sizeof header;
  if (!buffer.empty()) {
    out.put(std::array<std::uint32_t, 2>{std::uint32_t(buffer.size()), 0x004e4942});  // "BIN"
    out.write(buffer);
  }
  if (out.size() > UINT32_MAX) throw std::runtime_error("GLB holds at most 4 GB; write .gltf");
  header[2] = out.size();
  out.overwrite(0, {reinterpret_cast<const char*>(header.data()), sizeof header});
}

}  // namespace scene
