#pragma once

#include "render/path/vectors.hpp"
#include "scene/geometry/mesh.hpp"

struct RTCDeviceTy;
struct RTCSceneTy;

/// All that is asked of Embree, version 3 or 4: trees over boxes, and rays through large meshes.
namespace render::path {

struct Bounds {
  Float4 low = Float4{} + INFINITY;
  Float4 high = Float4{} - INFINITY;
};

/// Eight boxes, which a ray meets at once.
struct Pack {
  /// Marks a number as that of a box, and not of another pack.
  static constexpr std::uint32_t leaf = 1U << 31;

  Pack();
  void set(int lane, const Bounds& bounds, std::uint32_t number);

  /// The low sides along x, y and z, and then the high ones.
  std::array<std::array<float, 8>, 6> sides;
  std::array<std::uint32_t, 8> below{};
};

struct BoxTree {
  std::vector<Pack> packs;
  /// So many of the first packs make the root.
  std::uint32_t roots = 0;
  /// The most boxes that can wait their turn during a walk.
  std::size_t most_waiting = 0;
};

struct TriangleHit {
  float distance = 0;
  std::uint32_t triangle = 0;
  /// The shares of its second and third corner.
  float u = 0;
  float v = 0;
};

class MeshTree {
 public:
  explicit MeshTree(RTCSceneTy* scene) : scene_(scene) {}
  MeshTree(const MeshTree&) = delete;
  MeshTree& operator=(const MeshTree&) = delete;
  ~MeshTree();

  /// The nearest hit between two distances.
  bool hit(Float4 origin, Float4 direction, float from, float to, TriangleHit& found) const;
  bool blocks(Float4 origin, Float4 direction, float to) const;

 private:
  RTCSceneTy* scene_;
};

/// Its calls throw std::runtime_error, or std::bad_alloc.
class Embree {
 public:
  Embree() = default;
  Embree(const Embree&) = delete;
  Embree& operator=(const Embree&) = delete;
  ~Embree();

  /// Empty boxes are left out.
  BoxTree tree_of(std::span<const Bounds> boxes);
  std::unique_ptr<MeshTree> tree_of(const scene::Mesh& mesh);

 private:
  RTCDeviceTy* device();

  RTCDeviceTy* device_ = nullptr;
};

}  // namespace render::path
