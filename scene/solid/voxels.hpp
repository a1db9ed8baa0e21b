#pragma once

#include <map>

#include "scene/formats/scratch_file.hpp"
#include "scene/solid/surface.hpp"

namespace scene::solid {

/// Collects triangles in a temporary file, and has anima-voxels join them. Lengths are in cells.
class Voxels {
 public:
  /// Throws if that program is missing.
  Voxels();

  /// Adds what the triangles enclose, and all that lies within `offset` of them. They may be open,
  /// and may have no area. Few offsets should be used, since each has its own batches.
  void add(const Surface& shape, float offset);
  Surface join(const Progress& progress);

 private:
  void flush(float offset, Surface& batch);

  std::filesystem::path program_;
  ScratchFile file_;
  std::map<float, Surface> waiting_;
  std::size_t batches_ = 0;
};

}  // namespace scene::solid
