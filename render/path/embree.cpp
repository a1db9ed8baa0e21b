#include "render/path/embree.hpp"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif
#include <fmt/core.h>

namespace render::path {
namespace {

/// Up to so many boxes, testing them all is quicker than a tree.
constexpr std::size_t most_without_tree = 32;

void check(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE)
    throw std::runtime_error(fmt::format("Embree failed with its error {}", int(error)));
}

/// What Embree's builder makes: up to eight branches, or as many boxes.
struct Branch {
  unsigned count = 0;
  bool is_leaf = false;
  std::array<const Branch*, 8> branches{};
  std::array<std::uint32_t, 8> boxes{};
};

Branch* new_branch(RTCThreadLocalAllocator allocator, std::size_t count, bool is_leaf) {
  void* memory = rtcThreadLocalAlloc(allocator, sizeof(Branch), alignof(Branch));
  if (memory == nullptr) throw std::bad_alloc();
  return new (memory) Branch{unsigned(count), is_leaf};
}

Bounds pack(const Branch& branch, std::span<const Bounds> boxes, std::size_t depth, BoxTree& tree) {
  const std::size_t own = tree.packs.size();
  tree.packs.emplace_back();
  tree.most_waiting = std::max(tree.most_waiting, 8 * depth);
  Bounds whole;
  for (unsigned i = 0; i < branch.count; ++i) {
    const bool single =
        !branch.is_leaf && branch.branches[i]->count == 1 && branch.branches[i]->is_leaf;
    const std::uint32_t box = single ? branch.branches[i]->boxes[0] : branch.boxes[i];
    const bool is_box = single || branch.is_leaf;
    const auto number = is_box ? box | Pack::leaf : std::uint32_t(tree.packs.size());
    const Bounds bounds = is_box ? boxes[box] : pack(*branch.branches[i], boxes, depth + 1, tree);
    tree.packs[own].set(int(i), bounds, number);
    whole = {min(whole.low, bounds.low), max(whole.high, bounds.high)};
  }
  return whole;
}

RTCRay ray_of(Float4 origin, Float4 direction, float from, float to) {
  return {origin[0], origin[1], origin[2], from, direction[0], direction[1], direction[2], 0,
          to,        ~0U,       0,         0};
}

}  // namespace

Pack::Pack() {
  for (int side = 0; side < 6; ++side) sides[side].fill(side < 3 ? INFINITY : -INFINITY);
}

void Pack::set(int lane, const Bounds& bounds, std::uint32_t number) {
  for (int axis = 0; axis < 3; ++axis) {
    sides[axis][lane] = bounds.low[axis];
    sides[axis + 3][lane] = bounds.high[axis];
  }
  below[lane] = number;
}

MeshTree::~MeshTree() { rtcReleaseScene(scene_); }

bool MeshTree::hit(Float4 origin, Float4 direction, float from, float to,
                   TriangleHit& found) const {
  RTCRayHit query{ray_of(origin, direction, from, to), {}};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
#if RTC_VERSION_MAJOR >= 4
  rtcIntersect1(scene_, &query);
#else
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene_, &context, &query);
#endif
  found = {query.ray.tfar, query.hit.primID, query.hit.u, query.hit.v};
  return query.hit.geomID != RTC_INVALID_GEOMETRY_ID;
}

bool MeshTree::blocks(Float4 origin, Float4 direction, float to) const {
  RTCRay ray = ray_of(origin, direction, 0, to);
#if RTC_VERSION_MAJOR >= 4
  rtcOccluded1(scene_, &ray);
#else
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcOccluded1(scene_, &context, &ray);
#endif
  return ray.tfar == -INFINITY;
}

Embree::~Embree() {
  if (device_ != nullptr) rtcReleaseDevice(device_);
}

RTCDevice Embree::device() {
  // With more threads, the order of coincident faces could differ from run to run.
  if (device_ == nullptr) device_ = rtcNewDevice("threads=1");
  if (device_ == nullptr) check(nullptr);
  return device_;
}

BoxTree Embree::tree_of(std::span<const Bounds> boxes) {
  std::vector<RTCBuildPrimitive> items;
  items.reserve(boxes.size());
  for (std::uint32_t i = 0; i < boxes.size(); ++i) {
    const auto& [low, high] = boxes[i];
    if (low[0] <= high[0])
      items.push_back({low[0], low[1], low[2], 0, high[0], high[1], high[2], i});
  }
  BoxTree tree;
  if (items.size() <= most_without_tree) {
    tree.roots = std::uint32_t(items.size() + 7) / 8;
    tree.packs.resize(tree.roots);
    tree.most_waiting = items.size();
    for (std::size_t i = 0; i < items.size(); ++i)
      tree.packs[i / 8].set(int(i % 8), boxes[items[i].primID], items[i].primID | Pack::leaf);
    return tree;
  }
  const std::unique_ptr<RTCBVHTy, void (*)(RTCBVH)> built(rtcNewBVH(device()), rtcReleaseBVH);
  RTCBuildArguments wish = rtcDefaultBuildArguments();
  wish.maxBranchingFactor = wish.sahBlockSize = wish.minLeafSize = wish.maxLeafSize = 8;
  wish.maxDepth = 64;
  wish.bvh = built.get();
  wish.primitives = items.data();
  wish.primitiveCount = wish.primitiveArrayCapacity = items.size();
  wish.createNode = [](RTCThreadLocalAllocator allocator, unsigned count, void*) -> void* {
    return new_branch(allocator, count, false);
  };
  wish.setNodeChildren = [](void* node, void** children, unsigned count, void*) {
    for (unsigned i = 0; i < count; ++i)
      static_cast<Branch*>(node)->branches[i] = static_cast<const Branch*>(children[i]);
  };
  wish.setNodeBounds = [](void*, const RTCBounds**, unsigned, void*) {};
  wish.createLeaf = [](RTCThreadLocalAllocator allocator, const RTCBuildPrimitive* first,
                       std::size_t count, void*) -> void* {
    Branch* leaf = new_branch(allocator, count, true);
    for (std::size_t i = 0; i < count; ++i) leaf->boxes[i] = first[i].primID;
    return leaf;
  };
  const auto* root = static_cast<const Branch*>(rtcBuildBVH(&wish));
  check(device_);
  items = {};
  tree.roots = 1;
  pack(*root, boxes, 1, tree);
  return tree;
}

std::unique_ptr<MeshTree> Embree::tree_of(const scene::Mesh& mesh) {
  RTCScene scene = rtcNewScene(device());
  check(device_);
  auto tree = std::make_unique<MeshTree>(scene);
  rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
  const std::unique_ptr<RTCGeometryTy, void (*)(RTCGeometry)> geometry(
      rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_TRIANGLE), rtcReleaseGeometry);
  const auto fill = [&](RTCBufferType type, RTCFormat format, const auto& items) {
    constexpr std::size_t size = sizeof items[0];
    void* buffer = rtcSetNewGeometryBuffer(geometry.get(), type, 0, format, size, items.size());
    check(device_);
    std::memcpy(buffer, std::as_bytes(std::span(items)).data(), size * items.size());
  };
  fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh.positions);
  fill(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, mesh.triangles);
  rtcCommitGeometry(geometry.get());
  rtcAttachGeometry(scene, geometry.get());
  rtcCommitScene(scene);
  check(device_);
  return tree;
}

}  // namespace render::path
