#include "scene/graph/slabs.hpp"

#include <sys/mman.h>

#include <cassert>
#include <mutex>
#include <utility>
#include <vector>

#include "oni/fast/workers.hpp"

namespace scene {
namespace {

/// A scene that is derived again and again takes the memory of an earlier one.
class SpareSlabs {
 public:
  /// It is never destroyed, since a slab may be given back at any time.
  static SpareSlabs& get() {
    static auto* const spare = new SpareSlabs;
    return *spare;
  }

  std::shared_ptr<std::byte> take() {
    void* memory = take_kept();
    if (memory == nullptr) {
      memory = std::aligned_alloc(Slabs::slab_bytes, Slabs::slab_bytes);
      if (memory == nullptr) throw std::bad_alloc();
      ::madvise(memory, Slabs::slab_bytes, MADV_HUGEPAGE);
    }
    return {static_cast<std::byte*>(memory), [this](std::byte* slab) { give_back(slab); }};
  }

 private:
  static constexpr std::size_t most_kept = 32;

  SpareSlabs() { kept_.reserve(most_kept); }

  void* take_kept() {
    const std::lock_guard lock(mutex_);
    if (kept_.empty()) return nullptr;
    void* slab = kept_.back();
    kept_.pop_back();
    return slab;
  }

  void give_back(void* slab) {
    {
      const std::lock_guard lock(mutex_);
      if (kept_.size() < most_kept) return kept_.push_back(slab);
    }
    std::free(slab);
  }

  std::mutex mutex_;
  std::vector<void*> kept_;
};

}  // namespace

std::shared_ptr<void> Slabs::cut(std::size_t bytes) {
  constexpr std::size_t alignment = 64;
  constexpr std::size_t few_slabs = 4;
  assert(bytes <= slab_bytes);
  if (!slab_ || used_ + bytes > slab_bytes) {
    slab_ = next_ ? std::move(next_) : SpareSlabs::get().take();
    used_ = 0;
    if (++slabs_begun_ > few_slabs) {
      next_ = SpareSlabs::get().take();
      // This changes no byte, so it may as well come late, or fail on a kernel before 5.14.
      oni::workers::submit(
          [slab = next_] { ::madvise(slab.get(), slab_bytes, MADV_POPULATE_WRITE); });
    }
  }
  const std::size_t end = (used_ + bytes + alignment - 1) / alignment * alignment;
  return {slab_, slab_.get() + std::exchange(used_, end)};
}

}  // namespace scene
