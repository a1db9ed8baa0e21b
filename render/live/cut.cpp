#include "render/live/cut.hpp"

#include <thread>

#include "render/live/band.hpp"
#include "scene/graph/hierarchy.hpp"

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR [[gnu::flatten, gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define FOR_EACH_PROCESSOR [[gnu::flatten]]
#endif

namespace render {
namespace {

using lanes::Float4;
using lanes::Frame;
using scene::Colour;
using scene::Hierarchy;
using scene::Look;
using scene::Primitive;
using scene::Solid;

/// Plain solids up to this many samples across cost less as splats than as instances.
constexpr float largest_splatted_solid = 96;

/// What one band adds to the cut.
struct Findings {
  std::vector<Instance> own;
  /// Other bands may have found these too.
  std::vector<Instance> shared;
  float nearest = INFINITY;
  float furthest = -INFINITY;
  std::array<int, 4> extent{INT_MAX, 0, INT_MAX, 0};
  bool has_splats = false;
  bool exhausted = false;
};

/// Walks the graph front to back for one band, and drops what the band already hides.
class Walk {
 public:
  Walk(const CutRequest& request, Band band, Findings& findings, double budget)
      : request_(request), band_(band), found_(findings), budget_(std::uint64_t(budget)) {}

  void run(const std::atomic<bool>* cancelled) {
    const Affine view = request_.camera.view_from_world();
    const Frame identity{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}};
    offer(*request_.root, identity.after(view.data()), {});
    queue_offers(0);
    while (!order_.empty() && work() < 2 * budget_) {
      if (cancelled != nullptr && cancelled->load(std::memory_order_relaxed)) return;
      const Turn turn = order_.back();
      order_.pop_back();
      count_ = turn.siblings_end;
      if (nodes_.size() < count_ + Hierarchy::worthwhile + 1) nodes_.resize(2 * nodes_.size());
      visit(nodes_[turn.index]);
    }
    found_.exhausted = work() >= budget_;
  }

 private:
  struct Node {
    Frame frame;
    Footprint footprint;
    Look look;
    const Primitive* primitive;
    /// Set if the node is a cluster of the primitive's children.
    const Hierarchy::Cluster* cluster;
  };
  struct Turn {
    float depth;
    std::uint32_t index;
    std::uint32_t siblings_end;
  };

  std::uint64_t work() const { return visits_ + band_.steps / 16; }

  void visit(const Node& node) {
    const Detail& detail = request_.detail;
    const Footprint& f = node.footprint;
    if (!detail.every_part && band_.is_hidden(f)) return;
    if (const scene::Mesh* mesh = node.primitive->mesh()) return draw_part(node, *mesh);
    const bool small = f.span < detail.cutoff || (work() >= budget_ && f.span != INFINITY);
    if (small && !detail.every_part && splat(node)) return;
    const std::size_t first = count_;
    open(node);
    queue_offers(first);
  }

  void open(const Node& node) {
    const Primitive& primitive = *node.primitive;
    if (primitive.size() <= Hierarchy::worthwhile) {
      for (std::size_t i = 0; i < primitive.size(); ++i) offer_child(node, i);
      return;
    }
    const Hierarchy& hierarchy = primitive.hierarchy();
    if (hierarchy.clusters.empty()) return;
    const Hierarchy::Cluster& cluster = node.cluster ? *node.cluster : hierarchy.clusters[0];
    for (std::size_t i = cluster.first; i < cluster.first + cluster.count; ++i) {
      if (cluster.leaf) {
        offer_child(node, hierarchy.order[i]);
      } else {
        const Hierarchy::Cluster& inner = hierarchy.clusters[i];
        offer(primitive, &inner, node.frame, node.look, inner.centre.cast<double>(),
              inner.half.cast<double>());
      }
    }
  }

  void offer_child(const Node& node, std::size_t index) {
    if (const scene::Group* group = node.primitive->group()) {
      const scene::Group::Child& child = group->children[index];
      return offer(*child.primitive, node.frame.after(child.parent_from_child.data()),
                   child.coat.material || child.coat.opacity != 1
                       ? node.look.over(child.coat.look())
                       : node.look);
    }
    const scene::Batch& batch = *node.primitive->batch();
    const float* numbers = &batch.numbers[index * batch.stride];
    Frame frame = node.frame;
    if (batch.stride == 3) {
      frame.columns[3] = frame.point(numbers[0], numbers[1], numbers[2]);
    } else {
      frame = frame.after(numbers);
    }
    offer(*batch.primitive, frame,
          batch.colours.empty() ? node.look : node.look.over(Look::plain(batch.colours[index])));
  }

  void offer(const Primitive& primitive, const Frame& frame, const Look& look) {
    const Box& box = primitive.summary().box;
    if (box.min().x() <= box.max().x())
      offer(primitive, nullptr, frame, look, box.center(), box.sizes() / 2);
  }

  void offer(const Primitive& primitive, const Hierarchy::Cluster* cluster, const Frame& frame,
             const Look& look, const Vec3& centre, const Vec3& half) {
    ++visits_;
    Node& node = nodes_[count_];
    Footprint& f = node.footprint;
    const double thinnest = (half.x() + half.y() + half.z()) * 1e-4;
    f.centre = lanes::narrow(frame.point(centre.x(), centre.y(), centre.z()));
    for (int i = 0; i < 3; ++i)
      f.axes[i] = lanes::narrow(frame.columns[i] * std::max(half[i], thinnest));
    if (!band_.project(f) || (!request_.detail.every_part && band_.is_hidden(f))) return;
    node.frame = frame;
    node.look = look;
    node.primitive = &primitive;
    node.cluster = cluster;
    ++count_;
  }

  /// Puts the nodes from `first` on in line, so that the nearest comes next.
  void queue_offers(std::size_t first) {
    const std::size_t start = order_.size();
    for (std::size_t i = first; i < count_; ++i) {
      const Turn turn{nodes_[i].footprint.centre[2], std::uint32_t(i), std::uint32_t(count_)};
      std::size_t at = order_.size();
      order_.push_back(turn);
      for (; at > start && order_[at - 1].depth <= turn.depth; --at) order_[at] = order_[at - 1];
      order_[at] = turn;
    }
  }

  static std::uint32_t opaque(const Colour& colour) {
    return std::bit_cast<std::uint32_t>(scene::to_rgba(colour)) | 0xff000000;
  }

  /// Draws the node's box in its mean colour, as densely as its content covers that box.
  bool splat(const Node& node) {
    const scene::Summary& summary = node.primitive->summary();
    const Colour colour = node.look.mean_of(node.cluster ? scene::to_colour(node.cluster->colour)
                                                         : node.primitive->mean_colour());
    const Vec3 size =
        node.cluster ? Vec3(2 * node.cluster->half.cast<double>()) : Vec3(summary.box.sizes());
    const Vec3 area = node.cluster ? Vec3(node.cluster->area.cast<double>()) : summary.area;
    const lanes::Double4 share =
        lanes::Double4{area[0], area[1], area[2]} /
        (lanes::Double4{size[1] * size[2], size[2] * size[0], size[0] * size[1], 1} + 1e-300);
    return fill(node.footprint, Solid::cube, {opaque(colour), lanes::narrow(share) * colour[3]}) !=
           Band::Filled::too_flat;
  }

  Band::Filled fill(const Footprint& f, Solid solid, const Filling& filling) {
    const Band::Filled filled = solid == Solid::cube     ? band_.fill<Solid::cube>(f, filling)
                                : solid == Solid::sphere ? band_.fill<Solid::sphere>(f, filling)
                                                         : band_.fill<Solid::cylinder>(f, filling);
    if (filled == Band::Filled::something && filling.colour != 0) {
      found_.has_splats = true;
      include(f);
    }
    return filled;
  }

  void include(const Footprint& f) {
    found_.nearest = std::min(found_.nearest, f.nearest);
    found_.furthest = std::max(found_.furthest, f.furthest);
    auto& [x0, x1, y0, y1] = found_.extent;
    found_.extent = {std::min(x0, f.x0), std::max(x1, f.x1), std::min(y0, f.y0),
                     std::max(y1, f.y1)};
  }

  void draw_part(const Node& node, const scene::Mesh& mesh) {
    const Footprint& f = node.footprint;
    const Detail& detail = request_.detail;
    if (detail.every_part || f.span == INFINITY) return add_instances(node, mesh);
    const scene::Material& material = node.look.material_of(*mesh.sections[0].material);
    const Colour colour = node.look.mean_of(node.primitive->mean_colour());
    const bool castable =
        mesh.solid != Solid::none && mesh.solid != Solid::cone && colour[3] > 0.998F;
    if (&material != last_material_) last_is_plain_ = (last_material_ = &material)->is_plain();
    if (castable && f.span < (last_is_plain_ ? largest_splatted_solid : detail.cutoff)) {
      if (fill(f, mesh.solid, {opaque(colour)}) != Band::Filled::too_flat) return;
    } else if (f.span < detail.cutoff) {
      if (splat(node)) return;
    } else if (castable && band_.area(f) * 8 > float(f.x1 - f.x0) * float(f.y1 - f.y0)) {
      // A little smaller than the part, so that it hides nothing that the triangles leave in view.
      Footprint inner = f;
      for (Float4& axis : inner.axes) axis *= mesh.solid == Solid::cube ? 1 - 1 / f.span : 0.9F;
      fill(inner, mesh.solid, {});
    }
    add_instances(node, mesh);
  }

  /// Level n has about 4^n times the triangles of level 0.
  std::uint8_t level_of(const scene::Mesh& mesh, float span) const {
    const float fineness = std::min(span / request_.detail.cutoff, 1e5F);
    if (mesh.solid == Solid::none || mesh.solid == Solid::cube) return 0;
    return fineness < 4 ? 0 : fineness < 24 ? 1 : fineness < 120 ? 2 : 3;
  }

  void add_instances(const Node& node, const scene::Mesh& mesh) {
    const Footprint& f = node.footprint;
    include(f);
    Instance instance{};
    for (int i = 0; i < 12; ++i)
      instance.attributes.view_from_part[i] = float(node.frame.columns[i / 3][i % 3]);
    instance.depth = f.centre[2];
    const std::uint8_t level = request_.detail.every_part && mesh.solid != Solid::cube
                                   ? level_of(mesh, f.span * 6)
                                   : level_of(mesh, f.span);
    // View space is itself a mirror image of the world.
    const bool mirrored = lanes::dot(lanes::cross(f.axes[0], f.axes[1]), f.axes[2]) > 0;
    for (std::uint32_t i = 0; i < mesh.sections.size(); ++i) {
      const scene::Material& own = *mesh.sections[i].material;
      const scene::Material& material = node.look.material_of(own);
      const Colour colour = node.look.diffuse_of(own);
      const bool painted = node.look.material != nullptr;
      std::copy_n(colour.data(), 4, instance.attributes.colour.begin());
      instance.kind = {
          node.primitive, material.is_plain() ? nullptr : &material, i, level, mirrored, painted};
      instance.transparent =
          colour[3] < 0.998F ||
          (material.texture && request_.textures && material.texture->mean[3] < 0.9999F) ||
          (!painted && !mesh.colours.empty() && node.primitive->mean_colour()[3] < 0.998F);
      (band_.is_shared(f) ? found_.shared : found_.own).push_back(instance);
    }
    visits_ += 10 * mesh.sections.size() + std::uint64_t(band_.area(f) / 8);
    if (mesh.solid == Solid::none && !band_.is_shared(f)) visits_ += mesh.triangles.size() / 2;
  }

  const CutRequest& request_;
  Band band_;
  Findings& found_;
  std::uint64_t budget_;
  std::uint64_t visits_ = 0;
  /// The nodes on the way down, with their siblings. The first `count_` are in use.
  std::vector<Node> nodes_ = std::vector<Node>(256);
  std::size_t count_ = 0;
  std::vector<Turn> order_;
  const scene::Material* last_material_ = nullptr;
  bool last_is_plain_ = false;
};

FOR_EACH_PROCESSOR void walk_band(const CutRequest& request, Splats& splats, int first_row,
                                  int end_row, Findings& findings,
                                  const std::atomic<bool>* cancelled) {
  // A band through the middle of a scene needs more than its share.
  const double share = std::min(1.0, 2.0 * (end_row - first_row) / splats.size.height);
  const double budget = request.detail.every_part ? 2e9 : request.detail.budget * share;
  Walk(request, Band(splats, request.camera, first_row, end_row), findings, budget).run(cancelled);
}

void resize(Splats& splats, Size size) {
  if (splats.size == size) return;
  splats.size = size;
  splats.stride = size.width + 8;  // Eight samples can be read at any place in a row.
  const std::size_t count = std::size_t(splats.stride) * size.height;
  splats.depths = std::make_unique_for_overwrite<float[]>(count);
  splats.colours = std::make_unique_for_overwrite<std::uint32_t[]>(count);
  splats.normals = std::make_unique_for_overwrite<std::uint32_t[]>(count);
}

void gather(std::vector<Findings>& bands, Cut& cut) {
  Findings all;
  for (const Findings& band : bands) {
    all.shared.insert(all.shared.end(), band.shared.begin(), band.shared.end());
    all.nearest = std::min(all.nearest, band.nearest);
    all.furthest = std::max(all.furthest, band.furthest);
    for (int i = 0; i < 4; i += 2) {
      all.extent[i] = std::min(all.extent[i], band.extent[i]);
      all.extent[i + 1] = std::max(all.extent[i + 1], band.extent[i + 1]);
    }
    all.has_splats = all.has_splats || band.has_splats;
    all.exhausted = all.exhausted || band.exhausted;
  }
  std::sort(all.shared.begin(), all.shared.end());
  all.shared.erase(std::unique(all.shared.begin(), all.shared.end()), all.shared.end());
  cut.opaque.clear();
  cut.transparent.clear();
  const auto add = [&](const std::vector<Instance>& instances) {
    for (const Instance& one : instances)
      (one.transparent ? cut.transparent : cut.opaque).push_back(one);
  };
  add(all.shared);
  for (const Findings& band : bands) add(band.own);
  std::ranges::stable_sort(cut.opaque, {}, &Instance::kind);
  std::ranges::stable_sort(cut.transparent, std::greater(), &Instance::depth);
  cut.nearest = all.nearest;
  cut.furthest = all.furthest;
  cut.extent = all.extent;
  cut.has_splats = all.has_splats;
  cut.exhausted = all.exhausted;
}

}  // namespace

bool make_cut(const CutRequest& request, Cut& cut, const std::atomic<bool>* cancelled) {
  cut.request = request;
  resize(cut.splats, request.size);
  // The bands do not depend on the number of cores, so neither does the picture.
  const int height = request.size.height;
  const int count = std::clamp(height / 48, 1, 16);
  std::vector<Findings> bands(count);
  std::atomic<int> next = 0;
  const auto work = [&] {
    for (int i = next++; i < count; i = next++) {
      walk_band(request, cut.splats, height * i / count, height * (i + 1) / count, bands[i],
                cancelled);
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (int i = 1; i < std::min(count, int(std::thread::hardware_concurrency())); ++i)
      helpers.emplace_back(work);
    work();
  }
  if (cancelled != nullptr && *cancelled) return false;
  gather(bands, cut);
  return true;
}

}  // namespace render
