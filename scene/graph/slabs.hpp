#pragma once

#include <cstddef>
#include <memory>

namespace scene {

/// Cuts pieces from slabs of one huge page each, since a page fault for every 4 KB would cost more
/// than filling them. A slab goes with its last piece, and some are kept to be used again.
class Slabs {
 public:
  static constexpr std::size_t slab_bytes = std::size_t{2} << 20;

  /// At most `slab_bytes`, not cleared, and aligned to 64. Any thread may let go of it.
  std::shared_ptr<void> cut(std::size_t bytes);

 private:
  std::shared_ptr<std::byte> slab_;
  /// The one after it, which a worker has the kernel clear in the meantime.
  std::shared_ptr<std::byte> next_;
  std::size_t used_ = 0;
  std::size_t slabs_begun_ = 0;
};

}  // namespace scene
