#pragma once

#include "scene/graph/primitive.hpp"

/// Smaller and coarser forms of large meshes, by meshoptimizer.
namespace render {

/// A group of meshes of at most `size` triangles, each compact in space.
scene::PrimitivePtr in_pieces(const scene::Mesh& mesh, std::size_t size);

/// Ever coarser meshes, each with its distance from the original. They keep its open edges, so
/// that neighbours at different levels do not crack.
std::vector<std::pair<double, scene::PrimitivePtr>> simpler_levels(const scene::Mesh& mesh);

}  // namespace render
