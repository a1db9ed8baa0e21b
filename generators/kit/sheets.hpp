#pragma once

#include <functional>

#include "scene/geometry/mesh.hpp"

/// Curved surfaces for plants. All have normals and texture coordinates.
namespace kit {

/// Adds a grid of `columns` by `rows` faces. `point` is given shares from 0 to 1, which are the
/// texture coordinates too, and the normals follow from it.
void add_sheet(scene::Mesh& mesh, int columns, int rows,
               const std::function<scene::Vec3(double u, double v)>& point);

/// The frame at the end of an arc that starts along +y, and turns away from +z by `curl` degrees.
scene::Affine end_of_arc(double length, double curl);

/// A leaf or petal whose rib is such an arc, of length 1. Its sides rise from the rib.
scene::Mesh blade_mesh(double curl, double breadth);

/// A closed tube round such an arc. Its texture goes once round it, and once along.
scene::Mesh limb_mesh(double bottom_radius, double top_radius, double length, double curl);

}  // namespace kit
