// An importer pays for each node, and for each triangle that it has not seen before. This finds the
// cut through the shape graph for which the sum is about least.
#include <numeric>

#include "scene/formats/gltf/merger.hpp"

namespace scene::gltf {
namespace {

constexpr double node_bytes = 150;
constexpr double triangle_bytes = 22;
/// A node takes Blender about as long as this many triangles, and longer the more there are.
constexpr double least_node_cost = 100;
constexpr double nodes_that_double_it = 3000;

struct Work {
  double nodes = 0;
  double triangles = 0;
  double cost(double node_cost) const { return nodes * node_cost + triangles; }
  double time() const { return cost(least_node_cost * (1 + nodes / nodes_that_double_it)); }
};

/// A variant that might be shared.
struct Candidate {
  /// How often each other candidate is its child, and the triangles of all other children.
  std::map<std::size_t, double> children;
  double small_triangles = 0;
  /// How often it occurs in the scene.
  double uses = 0;
  bool shareable = false;
  bool shared = false;
  /// For one occurrence.
  Work work;
};

class Graph {
 public:
  Graph(Writer& writer, const Precision& precision) {
    variants.add({writer.root.get()});
    for (std::size_t i = 0; i < variants.keys.size(); ++i) {
      const Variant parent = variants.keys[i];
      Candidate& made = candidates.emplace_back();
      made.shareable = !precision.needs_double({parent.primitive});
      if (parent.primitive->mesh()) made.small_triangles = triangles_of(i);
      for (std::size_t k = 0; k < parent.primitive->size(); ++k) {
        const Placement child = parent.primitive->child(k);
        const auto triangles = double(child.primitive->summary().triangles);
        if (triangles > least_node_cost) {
          ++made.children[variants({child.primitive, parent.look.over(child.look)})];
        } else {
          made.small_triangles += triangles;
        }
      }
      // Each is written at least once.
      writer.expect_bytes(double(variants.keys.size()) * least_node_cost * triangle_bytes);
      writer.progress(0);
    }
    order_.resize(candidates.size());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {},
                      [&](std::size_t i) { return variants.keys[i].primitive->summary().height; });
    candidates[0].uses = 1;
    for (auto i = order_.rbegin(); i != order_.rend(); ++i) {
      for (const auto& [child, count] : candidates[*i].children)
        candidates[child].uses += count * candidates[*i].uses;
    }
  }

  /// Shares what pays at that cost of a node, and returns the work for the scene.
  Work choose(double node_cost) {
    for (const std::size_t i : order_) {
      Candidate& one = candidates[i];
      Work open{0, one.small_triangles};
      for (const auto& [child, count] : one.children) {
        open.nodes += count * candidates[child].work.nodes;
        open.triangles += count * candidates[child].work.triangles;
      }
      const Work whole{1, triangles_of(i) / one.uses};
      // On a tie the outer one wins, since it has the better name.
      one.shared =
          one.shareable && one.uses > 1 && whole.cost(node_cost) <= open.cost(node_cost) * 1.001;
      one.work = one.shared ? whole : open;
    }
    return count_work();
  }

  Numbering<Variant> variants;
  std::deque<Candidate> candidates;

 private:
  double triangles_of(std::size_t i) const {
    return double(variants.keys[i].primitive->summary().triangles);
  }

  /// The true sums: choose() takes no account of occurrences that lie inside a shared shape.
  Work count_work() const {
    Work all;
    std::vector<double> reached(candidates.size());
    reached[0] = 1;
    for (auto i = order_.rbegin(); i != order_.rend(); ++i) {
      const Candidate& one = candidates[*i];
      if (reached[*i] == 0) continue;
      all.nodes += one.shared ? reached[*i] : 0;
      all.triangles += one.shared ? triangles_of(*i) : reached[*i] * one.small_triangles;
      if (one.shared) continue;
      for (const auto& [child, count] : one.children) reached[child] += count * reached[*i];
    }
    return all;
  }

  /// Children before their parents.
  std::vector<std::size_t> order_;
};

double bytes_of(const Work& work) {
  return work.nodes * node_bytes + work.triangles * triangle_bytes;
}

}  // namespace

Sharing::Sharing(Writer& writer, const Precision& precision) {
  // The nodes times the triangles are at least the scene's triangles.
  writer.expect_bytes(2 *
                      std::sqrt(writer.root->summary().triangles * node_bytes * triangle_bytes));
  Graph graph(writer, precision);
  // The quickest to open, of those that are within the limit if any are.
  double best_cost = least_node_cost;
  std::pair<double, double> best{INFINITY, INFINITY};
  for (int doublings = 0; doublings < 12; ++doublings) {
    const double node_cost = std::ldexp(least_node_cost, doublings);
    const Work work = graph.choose(node_cost);
    const std::pair rank{std::max(bytes_of(work), writer.job.options.max_megabytes * 1e6),
                         work.time()};
    if (rank < best) std::tie(best, best_cost) = std::pair(rank, node_cost);
  }
  const Work work = graph.choose(best_cost);
  writer.expect_bytes(bytes_of(work));
  if (work.time() > 2e7) {
    writer.warn_once(
        fmt::format("{:.0f} nodes and {:.0f} distinct triangles may take Blender minutes to open",
                    work.nodes, work.triangles));
  }
  for (std::size_t i = 0; i < graph.candidates.size(); ++i) {
    if (graph.candidates[i].shared) shared_.insert(graph.variants.keys[i]);
  }
}

bool Sharing::shares(const Placement& placement) const {
  return placement.primitive->summary().triangles > least_node_cost &&
         shared_.contains({placement.primitive, placement.look});
}

}  // namespace scene::gltf
