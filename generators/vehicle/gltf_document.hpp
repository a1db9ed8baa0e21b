#pragma once

#include <fmt/core.h>
#include <tiny_gltf.h>

#include "generators/vehicle/model.hpp"

namespace vehicle::gltf {

using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

[[noreturn]] void fail(const std::string& why);
/// Fails unless the index is below the count.
std::uint32_t checked(double index, std::size_t count);

template <class Item>
const Item& item(const std::vector<Item>& items, int index, std::string_view what) {
  if (index < 0 || index >= std::ssize(items)) fail(fmt::format("there is no {} {}", what, index));
  return items[index];
}

/// A .gltf or .glb file and its arrays. Everything throws std::runtime_error.
class Document {
 public:
  /// Charges what is read to the model, and warns through it of each extension that is ignored.
  Document(const std::filesystem::path& path, Model& model);

  const tinygltf::Model& file() const { return file_; }
  /// It must have at least that many columns, and that many rows if they are given.
  Rows read_accessor(int number, int least_columns, std::optional<std::size_t> count = {}) const;
  std::vector<Vec3f> read_vectors(int accessor, std::optional<std::size_t> count = {}) const;

 private:
  void check_extensions() const;
  Rows read_view(int number, std::size_t offset, std::size_t count, int columns, int type,
                 bool normalized) const;

  Model& model_;
  tinygltf::Model file_;
};

/// Colours and textures surfaces as their materials say.
class Materials {
 public:
  Materials(const Document& document, Model& model) : document_(document), model_(model) {}

  /// The last step in reading a surface, since a mask may add vertices.
  void apply(const tinygltf::Primitive& primitive, Surface& surface);

 private:
  struct Base;
  void add_texture(const Base& base, double cutoff, Surface& surface);

  const Document& document_;
  Model& model_;
  /// By image, and by the alpha from which a pixel is opaque; below 0, pixels keep their own.
  std::map<std::pair<int, double>, std::shared_ptr<const scene::Image>> pictures_;
};

}  // namespace vehicle::gltf
