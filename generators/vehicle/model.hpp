#pragma once

#include <filesystem>
#include <map>
#include <set>

#include "scene/geometry/mesh.hpp"
#include "scene/graph/material.hpp"

/// Vehicles, put together by rules from parts with shape keys.
namespace vehicle {

using scene::Affine;
using scene::Vec3;
using scene::Vec3f;

/// A mesh of a model file, as a reader finds it.
struct Surface {
  struct Target {
    std::string name;
    double weight = 0;
    /// What the key adds to each position at weight 1.
    std::vector<Vec3f> offsets;
  };
  /// It has a colour for every position, and no sections.
  scene::Mesh mesh;
  std::vector<Target> targets;
  /// For each anchor, the vertices that belong to it.
  std::map<std::string, std::vector<std::uint32_t>> anchors;
  std::shared_ptr<const scene::Image> texture;
};

/// A part, in metres with y up.
class Model {
 public:
  enum class Tone { primary, secondary, own };
  /// Triangles that can be sent as one mesh, and painted as one.
  struct Piece {
    scene::Mesh mesh;
    /// By key; only those that move it.
    std::map<std::size_t, std::vector<Vec3f>> offsets;
    Tone tone = Tone::own;
    std::shared_ptr<const scene::Image> texture;
    /// Whether some corners of its own-coloured triangles are white or black.
    bool mixed = false;

    /// `weights` has one entry for each key of the model.
    scene::Mesh morphed(std::span<const double> weights) const;
  };
  struct Key {
    std::string name;
    double weight;
  };

  /// Reads .dae, .gltf or .glb. Throws std::runtime_error, which names the file.
  explicit Model(const std::filesystem::path& path);

  /// For the readers, before they make that many vectors or indices: a small file can ask for the
  /// same mesh again and again. Throws std::runtime_error past the limit.
  void spend(std::size_t items);
  /// For the readers: tells the user, once for each text, of something that is left out.
  void warn(const std::string& text);
  /// For the readers. The surface's indices must have been checked.
  void add(Surface surface, const Affine& model_from_surface);
  void add_anchor(const std::string& name, const Vec3& place) {
    anchors_[name].add(place.cast<float>());
  }

  std::vector<std::string> anchor_names() const;
  Vec3 anchor(const std::string& name, std::span<const double> weights) const;

  std::vector<Key> keys;
  std::vector<Piece> pieces;

 private:
  /// Sums over its distinct points.
  struct Anchor {
    std::set<std::array<float, 3>> points;
    std::map<std::size_t, Vec3f> offsets;
    bool add(const Vec3f& point) { return points.insert({point.x(), point.y(), point.z()}).second; }
  };

  std::size_t key_for(const Surface::Target& target);
  void add_piece(const Surface& surface, const std::vector<std::size_t>& numbers, Tone tone);

  std::filesystem::path path_;
  std::set<std::string> warnings_;
  std::map<std::string, Anchor> anchors_;
  std::size_t spent_ = 0;
};

/// White is primary, black secondary.
Model::Tone tone_of(scene::Rgba colour);

/// From linear light to sRGB. Alpha stays.
scene::Colour from_linear(const scene::Colour& colour);

/// Hides the surface where `alphas`, one a vertex, falls below the cutoff. Triangles that the
/// cutoff crosses are cut along it.
void apply_cutoff(Surface& surface, const std::vector<double>& alphas, double cutoff);

// Both throw std::runtime_error.
void read_collada(const std::filesystem::path& path, Model& model);
void read_gltf(const std::filesystem::path& path, Model& model);

}  // namespace vehicle
