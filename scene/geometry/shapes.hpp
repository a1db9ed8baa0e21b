#pragma once

#include "oni/commands.hpp"
#include "scene/geometry/mesh.hpp"

/// Meshes of the usual shapes, with normals and texture coordinates, and in one section.
namespace scene {

/// Fills the box from -0.5 to 0.5. Round shapes get `segments` faces round the y axis.
Mesh solid_mesh(Solid solid, int segments = 32);

/// From y = -0.5 to 0.5, closed at both ends.
Mesh frustum_mesh(double bottom_radius, double top_radius, int segments);

/// A square base at y = -0.5 and a tip at y = 0.5, in the same box.
Mesh pyramid_mesh();

/// Adds a polygon with corners of its own, convex or not. Corners without texture coordinates
/// get them from the polygon's extent.
void add_polygon(Mesh& mesh, const std::vector<oni::Point>& corners);

/// The message for a mesh of one material.
oni::AddMesh to_wire(const std::string& name, const Mesh& mesh, const std::string& texture);

}  // namespace scene
