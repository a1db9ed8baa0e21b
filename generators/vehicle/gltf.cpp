#include <fmt/core.h>
#include <tiny_gltf.h>

#include "base/text.hpp"
#include "generators/vehicle/model.hpp"
#include "grammars/source.hpp"

namespace vehicle {
namespace {

[[noreturn]] void fail(const std::string& why) { throw std::runtime_error(why); }

template <class Item>
const Item& item(const std::vector<Item>& items, int index, std::string_view what) {
  if (index < 0 || index >= std::ssize(items)) fail(fmt::format("there is no {} {}", what, index));
  return items[index];
}

float to_srgb(double linear) {
  return float(linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055);
}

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

class GltfReader {
 public:
  GltfReader(const std::filesystem::path& path, Model& model) : model_(model) {
    tinygltf::TinyGLTF loader;
    const auto read_file = [](std::vector<unsigned char>* out, std::string* error,
                              const std::string& name, void*) {
      try {
        const std::string bytes = grammars::read_bytes(name);
        out->assign(bytes.begin(), bytes.end());
        return true;
      } catch (const std::runtime_error& fault) {
        *error = fault.what();
        return false;
      }
    };
    loader.SetFsCallbacks({tinygltf::FileExists,
                           [](const std::string& name, void*) { return name; }, read_file, nullptr,
                           nullptr});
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
    for (const std::string& extension : file_.extensionsRequired) {
      if (extension != "KHR_mesh_quantization" && !extension.starts_with("KHR_materials"))
        fail("it requires the extension " + extension + "; export it without");
    }
  }

  void read() {
    std::vector<std::pair<int, Affine>> open;
    for (const int root : item(file_.scenes, std::max(file_.defaultScene, 0), "scene").nodes)
      open.emplace_back(root, Affine::Identity());
    for (std::size_t next = 0; next < open.size(); ++next) {
      if (next >= file_.nodes.size()) fail("its nodes form no tree");
      const tinygltf::Node& node = item(file_.nodes, open[next].first, "node");
      const Affine transform = open[next].second * transform_of(node);
      for (const int child : node.children) open.emplace_back(child, transform);
      if (node.mesh < 0) {
        if (!node.name.empty() && node.camera < 0)
          model_.add_anchor(node.name, transform.translation());
        continue;
      }
      const tinygltf::Mesh& mesh = item(file_.meshes, node.mesh, "mesh");
      for (const tinygltf::Primitive& primitive : mesh.primitives) {
        if (primitive.attributes.contains("POSITION"))
          model_.add(
              read_surface(primitive, mesh, node.weights.empty() ? mesh.weights : node.weights),
              // The skeleton alone places a skinned mesh, and its bind pose is where it was made.
              node.skin < 0 ? transform : Affine::Identity());
      }
    }
  }

 private:
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  static Affine transform_of(const tinygltf::Node& node) {
    if (node.matrix.size() == 16)
      return Affine(Eigen::Matrix4d(node.matrix.data()).topRows<3>().eval());
    Affine transform = Affine::Identity();
    if (node.translation.size() == 3) transform.translate(Vec3(node.translation.data()));
    if (node.rotation.size() == 4)
      transform.rotate(Eigen::Quaterniond(node.rotation.data()).normalized());
    if (node.scale.size() == 3) transform.scale(Vec3(node.scale.data()));
    return transform;
  }

  Rows read_view(int number, std::size_t offset, std::size_t count, int columns, int type,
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
        {5120, read_as<std::int8_t>},   {5121, read_as<std::uint8_t>},
        {5122, read_as<std::int16_t>},  {5123, read_as<std::uint16_t>},
        {5125, read_as<std::uint32_t>}, {5126, read_as<float>}};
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

  /// It must have at least that many columns, and that many rows if they are given.
  Rows read_accessor(int number, int least_columns, std::optional<std::size_t> count = {}) const {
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

  static std::uint32_t checked(double index, std::size_t count) {
    if (!(index >= 0 && index < double(count)))
      fail(fmt::format("the index {} is not below {}", index, count));
    return std::uint32_t(index);
  }

  std::vector<Vec3f> read_vectors(int accessor, std::optional<std::size_t> count = {}) const {
    const Rows rows = read_accessor(accessor, 3, count);
    std::vector<Vec3f> vectors;
    for (const auto& row : rows.rowwise()) vectors.emplace_back(row.head<3>().cast<float>());
    return vectors;
  }

  Surface read_surface(const tinygltf::Primitive& primitive, const tinygltf::Mesh& mesh,
                       const std::vector<double>& weights) {
    Surface surface{{read_vectors(primitive.attributes.at("POSITION"))}};
    const std::size_t count = surface.mesh.positions.size();
    read_triangles(primitive, surface.mesh);
    read_appearance(primitive, surface);
    for (const auto& [name, accessor] : primitive.attributes) {
      if (name == "NORMAL") surface.mesh.normals = read_vectors(accessor, count);
      if (!name.starts_with('_')) continue;
      const Rows marks = read_accessor(accessor, 1, count);
      for (long i = 0; i < marks.rows(); ++i) {
        if (marks.row(i).minCoeff() > 0.5)
          surface.anchors[base::lower(name.substr(1))].push_back(i);
      }
    }
    for (std::size_t i = 0; i < primitive.targets.size(); ++i) {
      model_.spend(count);
      const auto& target = primitive.targets[i];
      const tinygltf::Value names =
          mesh.extras.Has("targetNames") ? mesh.extras.Get("targetNames") : tinygltf::Value();
      surface.targets.push_back(
          {i < names.ArrayLen() ? names.Get(int(i)).Get<std::string>() : fmt::format("key{}", i),
           i < weights.size() ? weights[i] : 0,
           target.contains("POSITION") ? read_vectors(target.at("POSITION"), count)
                                       : std::vector<Vec3f>(count, Vec3f::Zero())});
    }
    return surface;
  }

  /// Points and lines have no surface, though they may carry anchors.
  void read_triangles(const tinygltf::Primitive& primitive, scene::Mesh& mesh) const {
    const std::size_t count = mesh.positions.size();
    const Rows indices = primitive.indices < 0
                             ? Rows(Eigen::VectorXd::LinSpaced(long(count), 0, double(count) - 1))
                             : read_accessor(primitive.indices, 1);
    const auto at = [&](long i) { return checked(std::round(indices(i, 0)), count); };
    for (long i = 2; i < indices.rows(); ++i) {
      if (primitive.mode == TINYGLTF_MODE_TRIANGLES && i % 3 == 2)
        mesh.triangles.push_back({at(i - 2), at(i - 1), at(i)});
      if (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP)
        mesh.triangles.push_back({at(i - 2 + i % 2), at(i - 1 - i % 2), at(i)});
      if (primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN)
        mesh.triangles.push_back({at(0), at(i - 1), at(i)});
    }
  }

  void read_appearance(const tinygltf::Primitive& primitive, Surface& surface) {
    const std::size_t count = surface.mesh.positions.size();
    const tinygltf::Material whole = primitive.material < 0
                                         ? tinygltf::Material()
                                         : item(file_.materials, primitive.material, "material");
    const tinygltf::PbrMetallicRoughness& material = whole.pbrMetallicRoughness;
    const auto alpha = [&](double given) {
      return whole.alphaMode == "BLEND"                               ? float(given)
             : whole.alphaMode == "MASK" && given < whole.alphaCutoff ? 0.F
                                                                      : 1.F;
    };
    const Rows colours = primitive.attributes.contains("COLOR_0")
                             ? read_accessor(primitive.attributes.at("COLOR_0"), 3, count)
                             : Rows::Ones(long(count), 3);
    for (const auto& row : colours.rowwise()) {
      const auto channel = [&](int i) {
        return (i < row.size() ? row[i] : 1) * item(material.baseColorFactor, i, "colour channel");
      };
      surface.mesh.colours.push_back(scene::to_rgba(
          {to_srgb(channel(0)), to_srgb(channel(1)), to_srgb(channel(2)), alpha(channel(3))}));
    }
    const auto coordinates =
        primitive.attributes.find(fmt::format("TEXCOORD_{}", material.baseColorTexture.texCoord));
    if (coordinates == primitive.attributes.end()) return;
    const Rows places = read_accessor(coordinates->second, 2, count);
    for (const auto& row : places.rowwise())
      surface.mesh.texture_coordinates.emplace_back(row[0], 1 - row[1]);
    if (material.baseColorTexture.index < 0) return;
    const int source = item(file_.textures, material.baseColorTexture.index, "texture").source;
    const tinygltf::Image& image = item(file_.images, source, "image");
    const bool opaque = whole.alphaMode != "BLEND" && whole.alphaMode != "MASK";
    auto& picture = pictures_[{source, opaque}];
    if (!picture) {
      scene::Image decoded =
          scene::decode_image(std::string(image.image.begin(), image.image.end()),
                              image.uri.empty() ? image.name : image.uri);
      model_.spend(decoded.pixels.size() / 8);
      for (scene::Rgba& pixel : decoded.pixels) pixel[3] = opaque ? 255 : pixel[3];
      picture = std::make_shared<scene::Image>(std::move(decoded));
    }
    surface.texture = picture;
  }

  Model& model_;
  tinygltf::Model file_;
  /// By image, and whether its alpha is ignored.
  std::map<std::pair<int, bool>, std::shared_ptr<const scene::Image>> pictures_;
};

}  // namespace

void read_gltf(const std::filesystem::path& path, Model& model) { GltfReader(path, model).read(); }

}  // namespace vehicle
