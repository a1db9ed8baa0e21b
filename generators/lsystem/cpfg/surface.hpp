#pragma once

#include "grammars/source.hpp"
#include "scene/geometry/mesh.hpp"

namespace lsystem::cpfg {

/// Bézier patches, with the contact point at the origin and x, y, z along the turtle's left,
/// heading and up.
struct Surface {
  Surface(const grammars::Source& source, double scale);

  /// 16 for each patch, by rows.
  std::vector<scene::Vec3> controls;
  /// Where the turtle goes.
  scene::Vec3 end = scene::Vec3::Zero();
  /// The index of its own colour, or 0 for the turtle's.
  double colour = 0;

  scene::Mesh mesh() const;
};

}  // namespace lsystem::cpfg
