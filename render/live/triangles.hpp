#pragma once

#include "render/live/mipmap.hpp"
#include "render/live/tile.hpp"

namespace render {

/// How the triangles of a section are drawn.
struct Skin {
  Coating coating;
  const Mipmap* texture = nullptr;
  /// Whether the colours of the vertices count.
  bool vertex_colours = false;
  /// Only samples whose alpha lies above the first and up to the second are drawn.
  float least_alpha = -1;
  float most_alpha = 2;
  /// Samples for each pixel of the picture, along one side.
  float pixel = 1;
};

/// Draws meshes, and keeps the memory for their vertices.
class Triangles {
 public:
  struct alignas(32) Vertex {
    /// On the tile, as x·w, y·w and w, and then the depth.
    lanes::Double4 homogeneous;
    /// -x, -y, x, y, so that the largest of three is their rectangle.
    lanes::Float4 place;
  };

  void place(const Tile& tile, const scene::Mesh& mesh, const lanes::Frame& view_from_mesh);
  /// Draws a section of the mesh that was placed last.
  void draw(Tile& tile, const scene::Mesh::Section& section, const Skin& skin) const;

 private:
  const scene::Mesh* mesh_ = nullptr;
  std::vector<Vertex> vertices_;
  lanes::Frame view_from_mesh_{};
};

}  // namespace render
