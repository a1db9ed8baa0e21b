#pragma once

#include "render/live/parts.hpp"

namespace render {

/// The memory that walks use again.
struct WalkMemory {
  struct Turn {
    float depth;
    std::uint32_t index;
    std::uint32_t siblings_end;
  };

  Tile tile;
  Triangles triangles;
  /// The nodes on the way down, with their siblings.
  std::vector<Node> nodes;
  std::vector<Turn> order;
  /// Large nodes wait here, in a heap of their nearest depths and places, until nothing is nearer.
  std::vector<Node> waiting;
  std::vector<std::pair<float, std::uint32_t>> heap;
  std::vector<std::uint32_t> free_places;
};

/// Walks the graph front to back for the cleared tile in `memory`, drops what the tile already
/// hides, and draws the rest. Returns whether it ran out of patience.
bool walk(const CutRequest& request, Assets& assets, WalkMemory& memory, Leftovers& leftovers,
          const std::stop_token& stop);

/// The opaque layer of a picture that is small enough for one tile.
Layer draw_alone(const CutRequest& request, Assets& assets);

}  // namespace render
