#include "arranger/engine/engine.hpp"

#include <cassert>

#include "arranger/engine/node.hpp"
#include "arranger/worksheet/graph.hpp"

namespace arranger {

namespace {

/// Whether the node can only go on once `target` does. One that cannot send waits for its readers,
/// and any other for the inlets that it found empty.
bool waits_for(Node& start, const Node& target) {
  std::unordered_set<Node*> seen{&start};
  for (std::vector open{&start}; !open.empty();) {
    Node& node = *open.back();
    open.pop_back();
    if (&node == &target) return true;
    if (node.is_over() || node.scheduled) continue;
    const bool blocked = node.is_blocked();
    for (Edge* edge : blocked ? node.out : node.in) {
      Node* next = blocked ? edge->to : edge->from;
      if ((blocked ? edge->queue.full() : edge->starved) && seen.insert(next).second)
        open.push_back(next);
    }
  }
  return false;
}

bool alternates_entities(const Node& node) {
  return node.type.name == "StreamCombiner" && node.in.size() > 1 &&
         node.values().text("Type") == "waitForObject";
}

}  // namespace

class Engine::Network {
 public:
  Network(oni::Loop& loop, const Worksheet& sheet, const Graph& graph, RunOptions options,
          Observer observer)
      : run_state{loop, Values(sheet.general(), general_keys()), sheet.folder, options,
                  std::move(observer)} {
    run_state.schedule = [this](Node& node) { schedule(node); };
    std::vector<Node*> made(graph.nodes.size());
    for (const std::size_t number : graph.order) {
      const Graph::Node& node = graph.nodes[number];
      if (!node.runs) continue;
      made[number] = &nodes.emplace_back(run_state, *node.section, *node.type);
      if (node.type->role == Role::consumer) ++run_state.consumers_left;
      if (node.type->role == Role::multiplier) forks_.push_back(made[number]);
    }
    for (const Graph::Edge& edge : graph.edges) {
      if (made[edge.from] != nullptr && made[edge.to] != nullptr)
        join(*made[edge.from], *made[edge.to], edge);
    }
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
      node->watched = node->type.paced || std::ranges::any_of(node->out, [](const Edge* edge) {
                        return edge->to->watched;
                      });
      node->taken_by_part = std::ranges::any_of(node->out, [](const Edge* edge) {
        return edge->to->taken_by_part || alternates_entities(*edge->to);
      });
      node->wake();
    }
  }

  void stop() {
    for (Node& node : nodes) node.control(oni::Stop{});
    if (deadline_) return;
    deadline_ = run_state.loop.after(oni::Seconds(2), [this] {
      for (Node& node : nodes) {
        if (node.type.role == Role::consumer)
          node.fail("it had not taken the whole stream when the run was stopped");
      }
    });
  }

  RunState run_state;
  std::deque<Edge> edges;
  /// Each after all that feed it.
  std::deque<Node> nodes;

 private:
  void join(Node& from, Node& to, const Graph::Edge& planned) {
    const bool remembers = run_state.options.live && to.type.role != Role::consumer;
    Edge& edge =
        edges.emplace_back(Edge{&from, &to, planned.name, planned.suffix,
                                Queue(run_state.general.integer("defaultBufferSize"), remembers)});
    from.out.push_back(&edge);
    (from.type.role == Role::generator_class ? to.class_edges : to.in).push_back(&edge);
  }

  void schedule(Node& node) {
    if (due_.empty()) {
      run_state.loop.post([this, alive = std::weak_ptr(alive_)] {
        if (!alive.expired()) turn();
      });
    }
    due_.push_back(&node);
  }

  /// Nodes that wake during a turn wait for the next, so the loop serves its links in between.
  void turn() {
    for (Node* node : std::exchange(due_, {})) {
      assert(node->scheduled);
      node->scheduled = false;
      node->run();
    }
    for (Node* fork : forks_) break_deadlock(*fork);
    if (run_state.consumers_left > 0 || !due_.empty() || std::exchange(finished_, true)) return;
    assert(std::ranges::all_of(nodes, &Node::is_over));
    deadline_.reset();
    if (run_state.observer.on_finished) run_state.observer.on_finished(run_state.failed);
  }

  static void break_deadlock(Node& fork) {
    for (Edge* edge : fork.out) {
      if (fork.is_over() || !edge->queue.full() || !waits_for(*edge->to, fork)) continue;
      edge->queue.extend();
      fork.wake();
    }
  }

  std::vector<Node*> due_;
  std::vector<Node*> forks_;
  oni::Pending deadline_;
  bool finished_ = false;
  std::shared_ptr<int> alive_ = std::make_shared<int>();
};

Engine::Engine(oni::Loop& loop, const Worksheet& sheet, const Catalogue& catalogue,
               RunOptions options, Observer observer) {
  const Graph graph(sheet, catalogue);
  const auto error = std::ranges::find_if(graph.problems, &Problem::is_error);
  if (error != graph.problems.end()) throw std::runtime_error(error->message);
  network_ = std::make_unique<Network>(loop, sheet, graph, options, std::move(observer));
}

Engine::~Engine() = default;

void Engine::control(const oni::Command& command) {
  const auto* change = std::get_if<oni::SetParam>(&command);
  for (Node& node : network_->nodes) {
    if (change == nullptr || change->owner == node.values().name()) node.control(command);
  }
}

void Engine::step() {
  for (Node& node : network_->nodes) node.step();
}

void Engine::stop() { network_->stop(); }

void Engine::reconfigure(const Section& section) {
  for (Node& node : network_->nodes) {
    if (node.values().name() == section.name) node.reconfigure(section);
  }
}

std::map<std::string, std::uint64_t> Engine::traffic() const {
  std::map<std::string, std::uint64_t> bytes;
  for (const Edge& edge : network_->edges) bytes[edge.name] = edge.queue.traffic();
  return bytes;
}

}  // namespace arranger
