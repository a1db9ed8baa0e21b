#include "render/path/graph.hpp"

#include <unordered_set>

namespace render::path {
namespace {

constexpr std::size_t most_links_of_a_batch = 1 << 17;
/// Up to here, testing every triangle is quicker than calling Embree.
constexpr std::size_t most_of_a_small_mesh = 32;
constexpr scene::Count least_parts_of_a_likeness = 300;
constexpr float opaque = 0.999F;

bool lets_through(const scene::Material& material) {
  return (material.texture && material.texture->mean[3] < 1) ||
         (material.substance && material.substance->glass > 0);
}

bool is_clear(const scene::Look& look) {
  const float own = look.material != nullptr ? look.material->diffuse[3] : 1;
  return look.applied({0, 0, 0, own})[3] < opaque ||
         (look.material != nullptr && lets_through(*look.material));
}

/// A map that flattens its child is given a little thickness, so that it has an inverse.
scene::Affine thickened(scene::Affine transform) {
  const scene::Mat3 linear = transform.linear();
  const scene::Mat3 cofactors = scene::cofactors(linear);
  const double area = cofactors.norm();
  if (area > 0 && std::abs(linear.col(0).dot(cofactors.col(0))) <= 1e-12 * area * linear.norm())
    transform.linear() += cofactors * (1e-7 / linear.norm());
  return transform;
}

/// A group of one is no level of its own, since every level costs a ray time.
scene::Placement unwrapped(scene::Placement placed) {
  while (placed.primitive->group() != nullptr && placed.primitive->size() == 1)
    placed = placed * placed.primitive->child(0);
  return placed;
}

Link link_to(const Node& node, const scene::Placement& child) {
  const scene::Affine inverse = thickened(child.transform).inverse();
  if (!inverse.matrix().allFinite()) return {};
  Link link{.node = &node, .clear = is_clear(child.look)};
  for (int i = 0; i < 4; ++i) Vec3::Map(link.columns[i].data()) = inverse.matrix().col(i);
  if (node.kind == Node::Kind::group)
    link.stretch = float(scene::largest_stretch(child.transform.linear()));
  return link;
}

}  // namespace

Link Node::member_link(std::uint32_t child) const {
  return link_to(*member, unwrapped(primitive->child(child)));
}

scene::Look Node::look(std::uint32_t child) const {
  if (member == nullptr) return looks[child];
  const std::vector<scene::Rgba>& colours = primitive->batch()->colours;
  return colours.empty() ? looks[0] : scene::Look::plain(colours[child]).over(looks[0]);
}

void Graph::prepare_mesh(Node& node) {
  const scene::Mesh& mesh = *node.primitive->mesh();
  node.clear = std::ranges::any_of(mesh.colours, [](scene::Rgba c) { return c[3] < 255; }) ||
               std::ranges::any_of(mesh.sections, [](const scene::Mesh::Section& section) {
                 return section.material->diffuse[3] < opaque || lets_through(*section.material);
               });
  const scene::Box& box = node.primitive->summary().box;
  node.gap = 4e-6 * box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
  if (mesh.solid != scene::Solid::none) {
    node.kind = Node::Kind::solid;
    node.solid = mesh.solid;
    node.gap = 1e-10;
  } else if (mesh.triangles.size() > most_of_a_small_mesh) {
    node.kind = Node::Kind::large_mesh;
    node.mesh_tree = embree_.tree_of(mesh);
  } else {
    node.kind = Node::Kind::small_mesh;
    node.triangles.resize((mesh.triangles.size() + 7) / 8);
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      const scene::Triangle& corners = mesh.triangles[i];
      for (int row = 0; row < 9; ++row) {
        node.triangles[i / 8][row][i % 8] = mesh.positions[corners[row / 3]][row % 3] -
                                            (row < 3 ? 0 : mesh.positions[corners[0]][row % 3]);
      }
    }
  }
}

void Graph::prepare_group(Node& node) {
  const scene::Primitive& primitive = *node.primitive;
  if (primitive.empty()) return;
  const scene::Summary& summary = primitive.summary();
  const Vec3 centre = Vec3::Map(node.centre.data()) = summary.box.center();
  const double diagonal = summary.box.diagonal().norm();
  if (summary.parts >= least_parts_of_a_likeness) node.size = float(diagonal);
  if (const scene::Batch* batch = primitive.batch()) {
    const scene::Placement member = unwrapped({batch->primitive.get()});
    node.member = nodes_.at(member.primitive).get();
    node.looks = {member.look};
  }
  if (node.member == nullptr || primitive.size() <= most_links_of_a_batch)
    node.links.resize(primitive.size());
  // Boxes and rays are rounded to single precision, and no ray may miss a box by that.
  const Float4 margin = white * float(3e-7 * diagonal);
  std::vector<Bounds> boxes(primitive.size());
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    const scene::Placement child = unwrapped(primitive.child(i));
    if (node.member == nullptr) node.looks.push_back(child.look);
    if (child.primitive->empty()) continue;
    const Node& below = node.member != nullptr ? *node.member : *nodes_.at(child.primitive);
    const Link link = link_to(below, child);
    if (link.node == nullptr) continue;
    if (!node.links.empty()) node.links[i] = link;
    const scene::Box box = scene::transformed(child.primitive->summary().box, child.transform);
    boxes[i] = {lanes_of(Vec3(box.min() - centre)) - margin,
                lanes_of(Vec3(box.max() - centre)) + margin};
    node.most_waiting = std::max(node.most_waiting, below.most_waiting);
  }
  node.tree = embree_.tree_of(boxes);
  node.most_waiting += node.tree.most_waiting;
}

const Node& Graph::prepare(const scene::PrimitivePtr& root) {
  const scene::PrimitivePtr top =
      root->mesh() ? scene::make_primitive("", scene::Group{{{root, scene::Affine::Identity()}}})
                   : root;
  const std::vector<const scene::Primitive*> used = scene::bottom_up({top.get()});
  const std::unordered_set<const scene::Primitive*> kept(used.begin(), used.end());
  std::erase_if(nodes_, [&](const auto& entry) { return !kept.contains(entry.first); });
  for (const scene::Primitive* primitive : used) {
    if (nodes_.contains(primitive)) continue;
    auto node = std::make_unique<Node>();
    node->primitive = primitive->shared_from_this();
    primitive->mesh() && !primitive->empty() ? prepare_mesh(*node) : prepare_group(*node);
    nodes_[primitive] = std::move(node);
  }
  return *nodes_.at(top.get());
}

}  // namespace render::path
