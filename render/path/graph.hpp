#pragma once

#include <atomic>
#include <unordered_map>

#include "render/path/embree.hpp"
#include "scene/graph/primitive.hpp"

namespace render::path {

struct Node;

/// The way from a group to one of its children.
struct Link {
  /// The columns of child_from_parent.
  std::array<std::array<double, 4>, 4> columns{};
  /// Null if the child has no volume and no area.
  const Node* node = nullptr;
  /// At least the most by which a length of the child grows in the parent.
  float stretch = 1;
  /// Whether its paint may let rays through.
  bool clear = false;
};

/// Eight triangles: a corner and the two edges from it, by coordinate.
using Triangles = std::array<std::array<float, 8>, 9>;

/// How a subtree answers rays that are wider than itself, as measured with narrow ones.
struct Likeness {
  /// What one of those rays met.
  struct Grain {
    Float4 normal;
    /// sRGB.
    scene::Colour colour;
    const scene::Material* material;
  };
  /// For the rays that enter its box across one axis.
  struct Side {
    float coverage = 0;
    std::vector<Grain> grains;
  };

  std::array<Side, 3> sides;
  /// Whether it all but fills its box, and is drawn as that. If not, it is drawn as a cloud.
  bool is_dense = false;
  /// The share of a grain's light that gets out at once, beyond what the box or cloud keeps back.
  float openness = 1;
};

/// A primitive, made ready for rays.
struct Node {
  enum class Kind : std::uint8_t { group, solid, small_mesh, large_mesh };

  Kind kind = Kind::group;
  scene::Solid solid = scene::Solid::none;
  /// Whether a mesh's own colours may let rays through.
  bool clear = false;
  /// The diagonal of its box if it has so many parts that a likeness saves time, or else infinite.
  float size = INFINITY;
  std::array<double, 4> centre{};

  /// Over the children, about the centre.
  BoxTree tree;
  /// Empty for a large batch, where they would outweigh the scene.
  std::vector<Link> links;
  const Node* member = nullptr;
  /// Of each child of a group, or the one that all members of a batch have under their colours.
  std::vector<scene::Look> looks;
  /// As BoxTree::most_waiting, with all the levels below.
  std::size_t most_waiting = 0;

  std::vector<Triangles> triangles;
  std::unique_ptr<MeshTree> mesh_tree;
  /// How far from a part a ray must start so as not to meet it by rounding.
  double gap = 0;

  scene::PrimitivePtr primitive;
  mutable std::mutex measuring;
  mutable std::unique_ptr<Likeness> likeness;
  mutable std::atomic<const Likeness*> ready = nullptr;

  /// It may be made in `spare`.
  const Link& link(std::uint32_t child, Link& spare) const {
    return links.empty() ? spare = member_link(child) : links[child];
  }
  Link member_link(std::uint32_t child) const;
  scene::Look look(std::uint32_t child) const;
};

/// The nodes of a scene. Those that the next scene shares with it are kept.
class Graph {
 public:
  /// A group, valid until the next call.
  const Node& prepare(const scene::PrimitivePtr& root);

 private:
  void prepare_mesh(Node& node);
  void prepare_group(Node& node);

  Embree embree_;
  std::unordered_map<const scene::Primitive*, std::unique_ptr<Node>> nodes_;
};

}  // namespace render::path
