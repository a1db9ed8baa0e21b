#include "generators/vehicle/gltf_document.hpp"

#include "base/text.hpp"
#include "grammars/source.hpp"

namespace vehicle::gltf {
namespace {

template <class Number>
double read_as(const unsigned char* bytes, bool normalized) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return normalized ? std::max(-1.0, double(number) / std::numeric_limits<Number>::max())
                    : double(number);
}

/// The library follows JSON by recursion.
void check_nesting(std::string_view json) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '\\') {
      ++i;
    } else if (json[i] == '"') {
      quoted = !quoted;
    } else if (!quoted && (json[i] == '[' || json[i] == '{') && ++depth > 200) {
      fail("its JSON nests more than 200 deep");
    } else if (!quoted && (json[i] == ']' || json[i] == '}')) {
      --depth;
    }
  }
}

/// A .glb as it is, and the text of a .gltf in UTF-8.
std::string checked_content(const std::filesystem::path& path) {
  std::string bytes = grammars::read_bytes(path);
  if (!bytes.starts_with("glTF")) {
    bytes = grammars::to_utf8(bytes);
    check_nesting(bytes);
    return bytes;
  }
  const auto length_at = [&](std::size_t at) {
    if (at + 8 > bytes.size()) fail("the file is cut short");
    return std::size_t(
        read_as<std::uint32_t>(reinterpret_cast<const unsigned char*>(&bytes[at]), false));
  };
  std::size_t end = 20 + length_at(12);
  check_nesting(std::string_view(bytes).substr(20, end - 20));
  if (end < bytes.size()) end += 8 + length_at(end);
  if (end > bytes.size()) fail("the file is cut short");
  return bytes;
}

bool read_file(std::vector<unsigned char>* out, std::string* error, const std::string& name,
               void* /*user*/) {
  try {
    const std::string bytes = grammars::read_bytes(name);
    out->assign(bytes.begin(), bytes.end());
    return true;
  } catch (const std::runtime_error& fault) {
    if (error != nullptr) *error = fault.what();
    return false;
  }
}

/// The library's own would hand a path to the shell's expansion. Later versions of it have one
/// callback more, and take none unless all are given.
template <class Callbacks>
Callbacks file_callbacks() {
  Callbacks callbacks{};
  callbacks.FileExists = tinygltf::FileExists;
  callbacks.ExpandFilePath = [](const std::string& name, void*) { return name; };
  callbacks.ReadWholeFile = read_file;
  callbacks.WriteWholeFile = [](std::string*, const std::string&, const std::vector<unsigned char>&,
                                void*) { return false; };
  if constexpr (requires { callbacks.GetFileSizeInBytes; }) {
    callbacks.GetFileSizeInBytes = [](std::size_t* size, std::string* error,
                                      const std::string& name, void*) {
      std::error_code fault;
      *size = std::filesystem::file_size(name, fault);
      if (fault && error != nullptr) *error = fault.message();
      return !fault;
    };
  }
  return callbacks;
}

}  // namespace

void fail(const std::string& why) { throw std::runtime_error(why); }

std::uint32_t checked(double index, std::size_t count) {
  if (!(index >= 0 && index < double(count)))
    fail(fmt::format("the index {} is not below {}", index, count));
  return std::uint32_t(index);
}

Document::Document(const std::filesystem::path& path, Model& model) : model_(model) {
  tinygltf::TinyGLTF loader;
  loader.SetFsCallbacks(file_callbacks<tinygltf::FsCallbacks>());
  // Pictures are decoded only if a material uses them.
  loader.SetImageLoader(
      [](tinygltf::Image* image, int, std::string*, std::string*, int, int,
         const unsigned char* bytes, int size, void*) {
        image->image.assign(bytes, bytes + size);
        return true;
      },
      nullptr);
  const std::string bytes = checked_content(path);
  std::string error;
  std::string warning;
  const bool loaded =
      bytes.starts_with("glTF")
          ? loader.LoadBinaryFromMemory(&file_, &error, &warning,
                                        reinterpret_cast<const unsigned char*>(bytes.data()),
                                        bytes.size(), path.parent_path())
          : loader.LoadASCIIFromString(&file_, &error, &warning, bytes.data(), bytes.size(),
                                       path.parent_path());
  if (!loaded) fail(std::string(base::trim(error)));
  if (!file_.asset.version.starts_with("2."))
    fail("it is glTF " + file_.asset.version + "; expected version 2");
  check_extensions();
}

void Document::check_extensions() const {
  // Some writers forget to declare what they use.
  std::set<std::string> used(file_.extensionsUsed.begin(), file_.extensionsUsed.end());
  used.insert(file_.extensionsRequired.begin(), file_.extensionsRequired.end());
  const auto gather = [&](const auto& holders) {
    for (const auto& holder : holders) {
      for (const auto& entry : holder.extensions) used.insert(entry.first);
    }
  };
  gather(file_.materials);
  gather(file_.nodes);
  gather(file_.textures);
  for (const tinygltf::Mesh& mesh : file_.meshes) gather(mesh.primitives);
  for (const std::string& name : used) {
    if (name == "KHR_mesh_quantization" || name == "KHR_texture_transform" ||
        name == "KHR_materials_pbrSpecularGlossiness")
      continue;
    if (std::ranges::count(file_.extensionsRequired, name) > 0 &&
        !name.starts_with("KHR_materials") && name != "KHR_lights_punctual")
      fail("it requires the extension " + name + "; export it without");
    model_.warn("the extension " + name + " is ignored");
  }
}

Rows Document::read_view(int number, std::size_t offset, std::size_t count, int columns, int type,
                         bool normalized) const {
  const tinygltf::BufferView& view = item(file_.bufferViews, number, "buffer view");
  const auto& bytes = item(file_.buffers, view.buffer, "buffer").data;
  const std::size_t size = std::max(tinygltf::GetComponentSizeInBytes(type), 1);
  const std::size_t stride = view.byteStride != 0 ? view.byteStride : size * columns;
  if (double(view.byteOffset) + double(view.byteLength) > double(bytes.size()))
    fail(fmt::format("view {} reaches beyond its buffer", number));
  if (double(offset) + (double(count) - 1) * double(stride) + double(size * columns) >
      double(view.byteLength))
    fail(fmt::format("an accessor reaches beyond view {}", number));
  static const std::map<int, double (*)(const unsigned char*, bool)> readers = {
      {5120, read_as<std::int8_t>},   {5121, read_as<std::uint8_t>},  {5122, read_as<std::int16_t>},
      {5123, read_as<std::uint16_t>}, {5125, read_as<std::uint32_t>}, {5126, read_as<float>}};
  if (!readers.contains(type)) fail(fmt::format("{} is no component type", type));
  const auto reader = readers.at(type);
  Rows rows(count, columns);
  for (long i = 0; i < rows.size(); ++i) {
    rows(i / columns, i % columns) =
        reader(&bytes[view.byteOffset + offset + i / columns * stride + i % columns * size],
               normalized && type != 5126);
  }
  return rows;
}

Rows Document::read_accessor(int number, int least_columns,
                             std::optional<std::size_t> count) const {
  const tinygltf::Accessor& a = item(file_.accessors, number, "accessor");
  const int columns = tinygltf::GetNumComponentsInType(a.type);
  if (columns < least_columns || columns > 4 || a.count != count.value_or(a.count))
    fail(fmt::format("accessor {} has the wrong type or count", number));
  model_.spend(a.count);
  Rows rows = a.bufferView < 0 ? Rows::Zero(long(a.count), columns)
                               : read_view(a.bufferView, a.byteOffset, a.count, columns,
                                           a.componentType, a.normalized);
  if (!a.sparse.isSparse) return rows;
  const Rows places = read_view(a.sparse.indices.bufferView, a.sparse.indices.byteOffset,
                                a.sparse.count, 1, a.sparse.indices.componentType, false);
  const Rows values = read_view(a.sparse.values.bufferView, a.sparse.values.byteOffset,
                                a.sparse.count, columns, a.componentType, a.normalized);
  for (long i = 0; i < places.rows(); ++i) rows.row(checked(places(i), a.count)) = values.row(i);
  return rows;
}

std::vector<Vec3f> Document::read_vectors(int accessor, std::optional<std::size_t> count) const {
  const Rows rows = read_accessor(accessor, 3, count);
  std::vector<Vec3f> vectors;
  for (const auto& row : rows.rowwise()) vectors.emplace_back(row.head<3>().cast<float>());
  return vectors;
}

}  // namespace vehicle::gltf
