#pragma once

#include "scene/graph/primitive.hpp"

namespace scene {

/// Keeps the numbers of batches in mapped temporary files, for a scene that is only waiting to be
/// exported. A small scene stays in memory, and so does one for which the disk has no room.
class BatchFile {
 public:
  /// As Batch::allocate().
  void allocate(Batch& batch);
  /// Gives back the memory of what has been written or read so far. The numbers stay valid.
  void release();

 private:
  std::size_t in_memory_ = 0;
  /// A block goes with its last batch.
  std::vector<std::pair<std::weak_ptr<float[]>, std::size_t>> blocks_;
  std::shared_ptr<float[]> open_;
  std::size_t used_ = 0;
  std::size_t size_ = 0;
};

}  // namespace scene
