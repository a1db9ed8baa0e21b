#include "render/live/walk.hpp"

#include <bit>
#include <numeric>

#include "render/live/impostors.hpp"
#include "render/live/sieve.hpp"
#include "render/live/specks.hpp"

namespace render {
namespace {

using lanes::Double4;
using lanes::Frame;
using scene::Hierarchy;
using scene::Look;
using scene::Primitive;

constexpr std::size_t most_waiting = 4096;

constexpr auto in_order = [] {
  std::array<std::uint32_t, Hierarchy::worthwhile> indices{};
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}();

/// A wrong guess costs only time. Tables and caches hold any primitive a few times.
bool seems_shared(const scene::Group& group, std::size_t index) {
  const scene::PrimitivePtr& primitive = group.children[index].primitive;
  const auto is_twin = [&](std::size_t other) {
    return other < group.children.size() && group.children[other].primitive == primitive;
  };
  return primitive.use_count() > (primitive->summary().height > 4 ? 2 : 10) || is_twin(index - 1) ||
         is_twin(index + 1);
}

class Walk {
 public:
  Walk(const CutRequest& request, Assets& assets, WalkMemory& memory, Leftovers& leftovers)
      : request_(request),
        assets_(assets),
        tile_(memory.tile),
        nodes_(memory.nodes),
        order_(memory.order),
        memory_(memory),
        painter_(request, assets, memory.tile, leftovers, memory.triangles),
        every_part_(request.detail.every_part),
        cutoff_(every_part_ ? 0 : request.detail.cutoff * request.detail.pixel),
        margin_(request.detail.pen * request.detail.pixel / 2),
        largest_impostor_(request.detail.short_cuts ? ImpostorView::largest * request.detail.pixel
                                                    : 0) {}

  bool run(const std::stop_token& stop) {
    const double samples = double(tile_.lens.size.width) * tile_.lens.size.height;
    const double pixels = samples / std::max(1.F, request_.detail.pixel * request_.detail.pixel);
    const auto budget =
        std::uint64_t(every_part_ ? 1e8 : (1.5e6 + 400 * pixels) * request_.detail.patience);
    std::uint64_t next_check = 0;
    order_.clear();
    memory_.waiting.clear();
    memory_.heap.clear();
    memory_.free_places.clear();
    make_room();
    offer(*request_.root, Frame::identity().after(request_.projection.view_from_world.data()),
          {.opacity = request_.opacity}, false);
    queue_offers(0);
    while (!order_.empty() || take_nearest()) {
      if (work() >= next_check) {
        if (stop.stop_requested() || work() >= 2 * budget) break;
        // Past its budget, the walk stops ever sooner, so that all of the tile gets something.
        if (work() >= budget) cutoff_ = std::min(2 * cutoff_ + 0.5F, 1e9F);
        next_check = work() + std::min<std::uint64_t>(budget / 32, 50'000);
      }
      const WalkMemory::Turn turn = order_.back();
      order_.pop_back();
      count_ = turn.siblings_end;
      make_room();
      visit(nodes_[turn.index]);
    }
    return work() >= budget;
  }

 private:
  std::uint64_t work() const { return visits_ + tile_.steps / 6; }

  void make_room() {
    const std::size_t needed = count_ + Hierarchy::worthwhile + 1;
    if (nodes_.size() < needed) nodes_.resize(needed + needed / 2);
  }

  void visit(Node& node) {
    const Footprint& f = node.footprint;
    if (!every_part_ && tile_.is_hidden(f)) return;
    const Primitive& primitive = *node.primitive;
    const scene::Mesh* mesh = primitive.mesh();
    if (draw_if_small(node)) return;
    if (f.span < largest_impostor_ && node.shared && !node.cluster &&
        (mesh ? mesh->solid == scene::Solid::none && mesh->triangles.size() >= 64
              : primitive.summary().parts >= 8) &&
        painter_.draw_impostor(node))
      return;
    const std::size_t first = count_;
    if (!mesh) {
      if (!node.cluster && is_dusty(node)) node.dust = &assets_.dust(primitive);
      if (node.dust != nullptr && node.cluster != nullptr && draw_dust(node)) return;
      open(node);
    } else if (mesh->triangles.size() > Assets::largest_mesh && request_.accelerator == nullptr) {
      offer(assets_.pieces(primitive), node.frame, node.look, false);
    } else {
      return painter_.draw_part(node);
    }
    queue_offers(first);
  }

  /// Whether it is a large batch of small meshes, each of which spans about a sample or less.
  bool is_dusty(const Node& node) const {
    const scene::Batch* batch = node.primitive->batch();
    if (batch == nullptr || batch->size < 256 || !request_.detail.short_cuts ||
        request_.detail.ink > 0 || node.footprint.span == INFINITY)
      return false;
    const scene::Mesh* mesh = batch->primitive->mesh();
    if (mesh == nullptr || mesh->triangles.size() > Assets::largest_mesh) return false;
    const scene::Summary& summary = node.primitive->summary();
    const double side = std::sqrt(summary.area.maxCoeff() / double(batch->size));
    return side / summary.radius * node.footprint.span / 2 < 1;
  }

  /// Returns false if the cluster should be opened instead.
  bool draw_dust(const Node& node) {
    const auto [begin, end] = node.dust->ranges[node.cluster - node.hierarchy->clusters.data()];
    const float span = node.footprint.span;
    // Where members crowd, the clusters under this one are small enough to stand for them.
    if (end - begin > Specks::most || float(end - begin) > 32 * span * span ||
        !Sieve::suits(tile_, node))
      return false;
    const scene::Batch& batch = *node.primitive->batch();
    const scene::Material& own =
        batch.colours.empty() ? *batch.primitive->mesh()->sections[0].material : *plain_;
    std::uint32_t found[Specks::most];
    const int count =
        Specks(tile_, node, request_.detail, painter_.gloss_of(node.look.material_of(own)))
            .draw(begin, end, found);
    const Sieve sieve(tile_, node, margin_);
    const std::size_t place = count_;
    for (int first = 0; first < count; first += 8) {
      for (unsigned passed = sieve.members(batch, found + first, std::min(8, count - first));
           passed != 0; passed &= passed - 1) {
        offer_child(node, found[first + std::countr_zero(passed)]);
        if (std::exchange(count_, place) != place && !draw_if_small(nodes_[place]))
          painter_.draw_part(nodes_[place]);
      }
    }
    return true;
  }

  /// Returns whether the node is under the cutoff, and so has been drawn as its box.
  bool draw_if_small(const Node& node) {
    const scene::Mesh* mesh = node.primitive->mesh();
    // A built-in shape costs no more than its box.
    return node.footprint.span < cutoff_ &&
           !(mesh && mesh->solid != scene::Solid::none && is_opaque(node)) &&
           (painter_.draw_box(node) || !mesh);
  }

  static bool is_opaque(const Node& node) {
    const scene::Material* material = node.look.material;
    return node.look.opacity == 1 && node.look.applied({1, 1, 1, 1})[3] > 0.98F &&
           (material == nullptr || (!material->texture && material->diffuse[3] == 1));
  }

  void open(const Node& node) {
    const Primitive& primitive = *node.primitive;
    const std::uint32_t* indices = in_order.data();
    const Hierarchy::Cluster* clusters = nullptr;
    const Hierarchy* hierarchy = node.hierarchy;
    auto count = int(hierarchy ? 0 : std::min(primitive.size(), Hierarchy::worthwhile + 1));
    if (count > int(Hierarchy::worthwhile)) hierarchy = &primitive.hierarchy();
    if (hierarchy != nullptr) {
      if (hierarchy->clusters.empty()) return;
      const Hierarchy::Cluster& cluster = node.cluster ? *node.cluster : hierarchy->clusters[0];
      count = cluster.count;
      if (cluster.leaf) {
        indices = &hierarchy->order[cluster.first];
      } else {
        clusters = &hierarchy->clusters[cluster.first];
      }
    }
    const bool sifts = !every_part_ && count > 2 && Sieve::suits(tile_, node);
    const Sieve sieve(tile_, node, margin_);
    for (int first = 0; first < count; first += 8) {
      const int some = std::min(8, count - first);
      unsigned passed = !sifts     ? (1U << some) - 1
                        : clusters ? sieve.clusters(clusters + first, some)
                        : primitive.batch()
                            ? sieve.members(*primitive.batch(), indices + first, some)
                            : sieve.children(*primitive.group(), indices + first, some);
      for (++visits_; passed != 0; passed &= passed - 1) {
        const int index = first + std::countr_zero(passed);
        clusters ? offer_cluster(node, *hierarchy, clusters[index])
                 : offer_child(node, indices[index]);
      }
    }
  }

  void offer_cluster(const Node& node, const Hierarchy& hierarchy,
                     const Hierarchy::Cluster& cluster) {
    const auto wide = [](const scene::Vec3f& v) { return Double4{v.x(), v.y(), v.z()}; };
    Node* next = admit(node.frame, wide(cluster.centre), wide(cluster.half));
    if (next == nullptr) return;
    complete(*next, *node.primitive, node.look, node.shared);
    next->hierarchy = &hierarchy;
    next->cluster = &cluster;
    next->dust = node.dust;
    if (node.dust != nullptr)
      __builtin_prefetch(&node.dust->ranges[&cluster - hierarchy.clusters.data()]);
    if (cluster.leaf) return __builtin_prefetch(&hierarchy.order[cluster.first]);
    for (int i = 0; i < cluster.count; ++i)
      __builtin_prefetch(&hierarchy.clusters[cluster.first + i]);
  }

  void offer_child(const Node& node, std::size_t index) {
    if (const scene::Group* group = node.primitive->group()) {
      const scene::Group::Child& child = group->children[index];
      if (Node* next = admit(*child.primitive, node.frame.after(child.parent_from_child.data()))) {
        complete(*next, *child.primitive,
                 child.coat.material || child.coat.opacity != 1 ? node.look.over(child.coat.look())
                                                                : node.look,
                 node.shared || seems_shared(*group, index));
      }
      return;
    }
    const scene::Batch& batch = *node.primitive->batch();
    const float* numbers = &batch.numbers[index * batch.stride];
    Frame frame = node.frame;
    if (batch.stride == 3) {
      frame.columns[3] = frame.point(numbers[0], numbers[1], numbers[2]);
    } else {
      frame = frame.after(numbers);
    }
    if (Node* next = admit(*batch.primitive, frame)) {
      complete(*next, *batch.primitive,
               batch.colours.empty()
                   ? node.look
                   : node.look.over({scene::to_colour(batch.colours[index]), 0, plain_}),
               true);
    }
  }

  void offer(const Primitive& primitive, const Frame& frame, const Look& look, bool shared) {
    if (Node* next = admit(primitive, frame)) complete(*next, primitive, look, shared);
  }

  Node* admit(const Primitive& primitive, const Frame& frame) {
    const Box& box = primitive.summary().box;
    const Double4 low{box.min().x(), box.min().y(), box.min().z()};
    const Double4 high{box.max().x(), box.max().y(), box.max().z()};
    return low[0] <= high[0] ? admit(frame, (low + high) / 2, (high - low) / 2) : nullptr;
  }

  /// The next free node, with its frame and footprint, if the box may show in the tile.
  Node* admit(const Frame& frame, const Double4& centre, const Double4& half) {
    ++visits_;
    Node& node = nodes_[count_];
    Footprint& f = node.footprint;
    const double thinnest = (half[0] + half[1] + half[2]) * 1e-4;
    f.centre = lanes::narrow(frame.point(centre[0], centre[1], centre[2]));
    for (int i = 0; i < 3; ++i)
      f.axes[i] = lanes::narrow(frame.columns[i] * std::max(double(half[i]), thinnest));
    if (!tile_.project(f, margin_) || (!every_part_ && tile_.is_hidden(f))) return nullptr;
    node.frame = frame;
    ++count_;
    return &node;
  }

  static void complete(Node& node, const Primitive& primitive, const Look& look, bool shared) {
    node.look = look;
    node.primitive = &primitive;
    node.hierarchy = nullptr;
    node.cluster = nullptr;
    node.dust = nullptr;
    node.shared = shared;
  }

  /// Large groups reach into each other, so that depth first is not front to back among them.
  bool set_aside(const Node& node) {
    auto& heap = memory_.heap;
    if (node.footprint.span < 8 || heap.size() >= most_waiting) return false;
    if (memory_.free_places.empty()) {
      memory_.free_places.push_back(std::uint32_t(memory_.waiting.size()));
      memory_.waiting.emplace_back();
    }
    const std::uint32_t place = memory_.free_places.back();
    memory_.free_places.pop_back();
    memory_.waiting[place] = node;
    heap.emplace_back(-node.footprint.nearest - node.footprint.centre[2], place);
    std::push_heap(heap.begin(), heap.end());
    return true;
  }

  bool take_nearest() {
    auto& heap = memory_.heap;
    if (heap.empty()) return false;
    std::pop_heap(heap.begin(), heap.end());
    nodes_[0] = memory_.waiting[heap.back().second];
    memory_.free_places.push_back(heap.back().second);
    heap.pop_back();
    order_.push_back({0, 0, 1});
    return true;
  }

  /// Puts the nodes from `first` on in line, so that the nearest comes next.
  void queue_offers(std::size_t first) {
    const std::size_t start = order_.size();
    for (std::size_t i = first; i < count_; ++i) {
      if (set_aside(nodes_[i])) continue;
      const WalkMemory::Turn turn{nodes_[i].footprint.centre[2], std::uint32_t(i),
                                  std::uint32_t(count_)};
      std::size_t at = order_.size();
      order_.push_back(turn);
      for (; at > start && order_[at - 1].depth <= turn.depth; --at) order_[at] = order_[at - 1];
      order_[at] = turn;
    }
  }

  const CutRequest& request_;
  Assets& assets_;
  Tile& tile_;
  /// The first `count_` are in use.
  std::vector<Node>& nodes_;
  std::size_t count_ = 0;
  std::vector<WalkMemory::Turn>& order_;
  WalkMemory& memory_;
  PartPainter painter_;
  const scene::Material* plain_ = scene::default_material().get();
  bool every_part_;
  /// These three are in samples.
  float cutoff_;
  float margin_;
  float largest_impostor_;
  std::uint64_t visits_ = 0;
};

}  // namespace

FOR_EACH_PROCESSOR bool walk(const CutRequest& request, Assets& assets, WalkMemory& memory,
                             Leftovers& leftovers, const std::stop_token& stop) {
  return Walk(request, assets, memory, leftovers).run(stop);
}

Layer draw_alone(const CutRequest& request, Assets& assets) {
  WalkMemory memory;
  Leftovers none;
  const Lens& lens = request.projection.lens;
  memory.tile.clear(lens, 0, 0, lens.size, false);
  walk(request, assets, memory, none, {});
  return std::move(memory.tile.layer);
}

}  // namespace render
