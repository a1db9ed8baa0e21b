#pragma once

#include <deque>
#include <map>
#include <set>

#include "base/atomic_file.hpp"
#include "base/progress.hpp"
#include "scene/formats/export.hpp"

// What the writers of all formats share. Private to this folder.
namespace scene {

/// How a run of triangles looks, once all paints are applied.
struct Finish {
  /// For everything but the diffuse colour. All plain colours share one.
  const Material* material;
  Rgba colour;

  static Finish of(const Mesh::Section& section, const Look& look);
  /// The colour to use where the format holds no texture.
  Colour mean() const;
  auto operator<=>(const Finish&) const = default;
};

/// Whether the mesh's vertex colours show, or are painted over.
inline bool shows_vertex_colours(const Mesh& mesh, const Look& look) {
  return !mesh.colours.empty() && look.material == nullptr;
}

/// Gives each distinct key a number, from 0, in order of first use.
template <class Key>
class Numbering {
 public:
  /// The number, and whether it is new.
  std::pair<std::size_t, bool> add(const Key& key) {
    const auto [entry, is_new] = numbers_.try_emplace(key, keys.size());
    if (is_new) keys.push_back(key);
    return {entry->second, is_new};
  }
  std::size_t operator()(const Key& key) { return add(key).first; }

  std::vector<Key> keys;

 private:
  std::map<Key, std::size_t> numbers_;
};

/// A primitive with the paints from above worked in. Formats that share subtrees cannot paint
/// them from outside, so they get one node for each look that a subtree is used with.
struct Variant {
  const Primitive* primitive;
  Look look;
  std::weak_ordering operator<=>(const Variant& other) const;
};

class Writer {
 public:
  explicit Writer(const ExportJob& export_job);

  /// Refuses the export if it would pass the limit.
  void expect_bytes(Count bytes) const;
  /// The same, for formats that spell out every part.
  void expect_bytes(double per_part, double per_triangle) const;
  /// Visits every part and reports progress, as the given one of several passes.
  void for_each_part(const std::function<void(const Placement&)>& visit, int pass = 0,
                     int passes = 1);
  /// Numbers the variants under the root, which is number 0, and checks their size.
  Numbering<Variant> variants(double bytes_per_child);
  void progress(double fraction);
  void warn_once(const std::string& text);

  /// Opens a file beside the main one, and returns its name, which is safe in every format.
  std::string add_file(const std::string& ending);
  base::AtomicFile& last_file() { return side_files_.back(); }
  /// The name of a PNG file beside the main one that holds the texture, multiplied by `tint`
  /// for a format that cannot do that itself.
  const std::string& texture_file(const Texture& texture, Rgba tint = {255, 255, 255, 255});
  void commit();

  const ExportJob& job;
  /// The scene, scaled as the options ask. A format may regroup it.
  PrimitivePtr root;
  base::AtomicFile file;

 private:
  std::deque<base::AtomicFile> side_files_;
  std::map<std::pair<const Texture*, Rgba>, std::string> texture_files_;
  std::set<std::string> warnings_;
  base::ProgressBar bar_;
};

/// The name with all but ASCII letters, digits and '_' replaced, and never starting with a digit.
std::string identifier(std::string_view name);

/// The numbers in the shortest text that gives the same floats, with `separator` between them.
std::string number_list(std::span<const double> numbers, std::string_view separator);
template <class Derived>
std::string numbers(const Eigen::DenseBase<Derived>& values, std::string_view separator = " ") {
  const auto plain = values.template cast<double>().eval();
  return number_list({plain.data(), std::size_t(plain.size())}, separator);
}

void write_obj(Writer& writer);
void write_ply(Writer& writer);
void write_stl(Writer& writer);
void write_gltf(Writer& writer);
void write_glb(Writer& writer);
void write_pov(Writer& writer);
void write_vrml(Writer& writer);
void write_scene(Writer& writer);

}  // namespace scene
