#pragma once

#include "generators/kit/tracing/trace.hpp"

/// Networked iterated function systems.
namespace nifs {

/// All the networks of a file. Their nodes share one numbering.
struct Networks {
  /// Takes the image that `source` has after `steps` steps.
  struct Edge {
    std::size_t source = 0;
    kit::Affine transform = kit::Affine::Identity();
    kit::Paint paint;
    int steps = 0;
    std::optional<grammars::Location> place{};
  };
  struct Part {
    kit::Placed placed;
    /// The edges of its box, as columns.
    scene::Mat3 box;
    std::optional<grammars::Location> place{};
  };
  struct Node {
    /// The start image: parts, and results of other networks.
    std::vector<Part> parts;
    std::vector<Edge> borrowed;
    std::vector<Edge> incoming;
  };
  struct Call {
    std::size_t output = 0;
    int depth = 0;
    /// Parts with a shorter diagonal are left out.
    double least_size = 0;
  };

  std::vector<Node> nodes;
  std::vector<Call> calls;
};

/// Shows the union of the calls' results.
void show(const Networks& networks, kit::Session& session, const kit::Question& question = {});

}  // namespace nifs
