#pragma once

#include "scene/formats/gltf/library.hpp"
#include "scene/formats/placing.hpp"
#include "scene/formats/welded.hpp"

namespace scene::gltf {

/// Joins parts into one mesh.
class Merger {
 public:
  explicit Merger(Library& library) : library_(library) {}

  void add(const Placement& part);
  /// The triangles added since the last mesh.
  std::size_t size() const { return triangles_; }
  /// Adds the mesh to the library, and starts the next.
  std::size_t finish(const std::string& name);

 private:
  /// What triangles must have in common to be drawn together.
  struct Kind {
    std::size_t material;
    bool normals;
    bool mapped;
    bool coloured;
    auto operator<=>(const Kind&) const = default;
  };

  void add(const Placement& part, const PlacedMesh& placed, const Mesh::Section& section);
  void flush(const Kind& kind, Mesh& joined);

  Library& library_;
  Welder welder_{Welder::Apart::colours};
  std::set<Finish> finishes_;
  std::map<Kind, Mesh> open_;
  json primitives_ = json::array();
  std::size_t triangles_ = 0;
  /// Where each vertex of the section in hand has gone.
  std::vector<std::uint32_t> places_;
};

/// Which shapes of a scene become meshes that nodes share. All other parts are merged in place.
class Sharing {
 public:
  /// Refuses a scene that is too large even so.
  Sharing(Writer& writer, const Precision& precision);
  bool shares(const Placement& placement) const;

 private:
  std::set<Variant> shared_;
};

}  // namespace scene::gltf
