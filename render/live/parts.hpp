#pragma once

#include "render/live/cut.hpp"
#include "render/live/triangles.hpp"
#include "scene/graph/hierarchy.hpp"

namespace render {

/// A primitive where it stands in view space.
struct Node {
  lanes::Frame frame;
  Footprint footprint;
  scene::Look look;
  const scene::Primitive* primitive;
  /// These two are set if the node is a cluster of the primitive's children.
  const scene::Hierarchy* hierarchy;
  const scene::Hierarchy::Cluster* cluster;
  /// Set in the clusters of a batch whose members are drawn from it.
  const Dust* dust;
  /// Whether the primitive stands in several places.
  bool shared;
};

/// What a tile has put off.
struct Leftovers {
  std::vector<Node> translucent;
  std::vector<Instance> instances;
  /// The instances lie between these depths.
  std::array<float, 2> depths{INFINITY, -INFINITY};
};

/// Draws the nodes at which a walk through the graph ends, into a tile.
class PartPainter {
 public:
  PartPainter(const CutRequest& request, Assets& assets, Tile& tile, Leftovers& leftovers,
              Triangles& triangles)
      : request_(request),
        assets_(assets),
        tile_(tile),
        leftovers_(leftovers),
        triangles_(triangles) {}

  /// Its box in its mean colour, as densely as its content covers that box. False if it is too
  /// flat to be drawn so.
  [[gnu::noinline]] bool draw_box(const Node& node);
  /// For a node that is a mesh. What is translucent is put off.
  [[gnu::noinline]] void draw_part(Node& node);
  /// False if there is no impostor for it, or not yet.
  [[gnu::noinline]] bool draw_impostor(const Node& node);
  /// Blends what was put off, from back to front.
  void draw_translucent();
  [[gnu::noinline]] int gloss_of(const scene::Material& material);

 private:
  enum class Pass { opaque, translucent };

  lanes::Float4 widen(Footprint& f, bool sheets_too) const;
  void draw_mesh(const Node& node, Pass pass);
  const scene::Mesh& mesh_for(const Node& node, Pass pass);
  void leave_to_accelerator(const Node& node, const lanes::Frame& frame, Instance instance);

  float samples_a_unit(const Footprint& f) const {
    return tile_.lens.parallel ? tile_.lens.focal_y : tile_.lens.focal_y / f.centre[2];
  }

  const CutRequest& request_;
  Assets& assets_;
  Tile& tile_;
  Leftovers& leftovers_;
  Triangles& triangles_;
  const scene::Material* last_material_ = nullptr;
  int last_gloss_ = 0;
};

}  // namespace render
