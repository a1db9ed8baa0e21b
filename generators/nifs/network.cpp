#include "generators/nifs/network.hpp"

#include "generators/kit/tracing/tree_search.hpp"

namespace nifs {
namespace {

using scene::Mat3;

/// The Hutchinson operator, read backwards: an image is the union of its sources' earlier images.
class Rules {
 public:
  struct State {
    std::size_t node;
    int steps;
    /// AᵀA for the map A to the world, in units of the least size; zero where there is none.
    /// It is all that lengths depend on, so turned copies of a subtree are still shared.
    Mat3 metric;
  };

  explicit Rules(const Networks& networks) : nodes_(networks.nodes) {}

  static bool is_shareable(const State&) { return true; }

  static kit::Key key(const State& state) {
    return kit::Key().add(state.node).add(state.steps).add_metric(state.metric);
  }

  void expand(const State& state, kit::Random, kit::Expansion<State>& out) {
    edges_.clear();
    parts_.clear();
    const bool sized = !state.metric.isZero(0);
    if (sized && std::sqrt(state.metric.trace()) * largest_part(state.node, state.steps) < 1)
      return;
    const Networks::Node& node = nodes_[state.node];
    for (const Networks::Edge& edge : state.steps > 0 ? node.incoming : node.borrowed) {
      const Mat3 metric =
          edge.transform.linear().transpose() * state.metric * edge.transform.linear();
      if (sized && metric.isZero(0)) continue;
      edges_.push_back(&edge);
      out.calls.push_back({{edge.source, state.steps > 0 ? state.steps - 1 : edge.steps, metric},
                           edge.transform,
                           edge.paint});
    }
    if (state.steps > 0) return;
    for (const Networks::Part& part : node.parts) {
      const double squared_diagonal = (part.box.transpose() * state.metric * part.box).trace();
      if (sized && !(squared_diagonal >= 1 - 1e-9)) continue;
      parts_.push_back(&part);
      out.parts.push_back(part.placed);
    }
  }

  const std::optional<grammars::Location>& rule_of(bool is_part, std::size_t index) const {
    return is_part ? parts_[index]->place : edges_[index]->place;
  }

 private:
  /// At least the diagonal of the largest part in the node's image.
  double largest_part(std::size_t node, int steps) {
    while (std::ssize(largest_) <= steps) {
      std::vector<double> row;
      for (const Networks::Node& one : nodes_) {
        double size = largest_.empty() && !one.borrowed.empty() ? 1e100 : 0;
        for (const Networks::Part& part : one.parts) {
          if (largest_.empty()) size = std::max(size, part.box.norm() * (1 + 1e-6));
        }
        for (const Networks::Edge& edge : one.incoming) {
          if (largest_.empty()) break;
          size = std::max(
              size, scene::largest_stretch(edge.transform.linear()) * largest_.back()[edge.source]);
        }
        row.push_back(std::min(size, 1e100));
      }
      largest_.push_back(std::move(row));
    }
    return largest_[steps][node];
  }

  const std::vector<Networks::Node>& nodes_;
  std::vector<std::vector<double>> largest_;
  /// Those of the last expansion.
  std::vector<const Networks::Edge*> edges_;
  std::vector<const Networks::Part*> parts_;
};

}  // namespace

void show(const Networks& networks, kit::Session& session, const kit::Question& question) {
  Rules rules(networks);
  kit::Trace trace(session, question);
  kit::TracingDeriver deriver(trace, rules);
  const int deepest = std::ranges::max(networks.calls, {}, &Networks::Call::depth).depth;
  trace.show_steps(deepest, [&](int step) {
    for (const Networks::Call& call : networks.calls) {
      const double unit = call.least_size > 0 ? 1 / (call.least_size * call.least_size) : 0;
      deriver.place({call.output, std::min(step, call.depth), Mat3::Identity() * unit});
    }
  });
}

}  // namespace nifs
