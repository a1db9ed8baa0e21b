#pragma once

#include <nlohmann/json.hpp>

#include "scene/formats/scratch_file.hpp"
#include "scene/formats/writer.hpp"

namespace scene::gltf {

using nlohmann::json;

/// Everything of a document but its nodes. Each function adds what is new, and returns its number.
class Library {
 public:
  explicit Library(bool normals);

  /// The part's own mesh, with its look.
  std::size_t mesh(const Placement& part);
  std::size_t mesh(const std::string& name, json primitives);
  std::size_t material(const Finish& finish, bool see_through);

  /// Accessors. Colours are given in sRGB, and texture coordinates from the bottom up.
  std::size_t positions(const std::vector<Vec3f>& points);
  std::size_t normals(std::vector<Vec3f> directions);
  std::size_t coordinates(std::vector<Eigen::Vector2f> points);
  std::size_t colours(const std::vector<Rgba>& colours);
  std::size_t indices(std::span<const Triangle> triangles);
  std::size_t floats(std::span<const float> numbers, std::size_t each, bool of_vertices = true);
  /// In rising order.
  std::size_t times(std::span<const float> seconds);
  /// To any array of the document.
  std::size_t append(const char* key, const json& value);

  bool has_normals() const { return normals_; }
  std::size_t buffer_size() const { return size_; }
  /// Passes the binary data on, in pieces that base64 can encode one by one.
  void read_buffer(const std::function<void(std::string_view)>& take);

  void require(const std::string& extension);
  /// Writes its members of the document's object, with commas only between them.
  void write(base::AtomicFile& out) const;

 private:
  std::size_t view(std::span<const std::byte> bytes, int target = 0);
  std::size_t texture(const Texture& source);
  const json& attributes_of(const Mesh& mesh);
  void use(const std::string& extension);
  void add_substance(const Substance& substance, json& material);

  bool normals_;
  std::set<std::string> extensions_;
  /// The document's arrays with their lengths, as text, which is a tenth the size of a tree.
  std::map<std::string, std::pair<std::size_t, std::string>> arrays_;
  /// The end of the binary data, and a file for the rest if it grows large.
  std::string buffer_;
  ScratchFile spilled_;
  std::size_t size_ = 0;
  std::map<Variant, std::size_t> meshes_;
  Numbering<std::pair<Finish, bool>> materials_;
  Numbering<const Texture*> textures_;
  std::map<const Mesh*, json> attributes_;
  std::map<const Mesh::Section*, std::size_t> indices_;
};

std::string text_of(const json& value);
/// The finish of a section; a texture that has no coordinates becomes its mean colour.
Finish mapped_finish(const Mesh& mesh, const Mesh::Section& section, const Look& look);
bool has_clear_vertices(const Mesh& mesh, const Look& look);
/// Blender hides names that begin with a dot, and cuts off the ends of long ones.
std::string display_name(std::string_view name);

}  // namespace scene::gltf
