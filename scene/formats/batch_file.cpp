#include "scene/formats/batch_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "scene/formats/scratch_file.hpp"

namespace scene {
namespace {

constexpr std::size_t block_floats = std::size_t{1} << 20;

/// Null if that fails. The room is reserved first, or a full disk would end the process.
std::shared_ptr<float[]> mapped_floats(std::size_t count) {
  const std::size_t bytes = count * sizeof(float);
  if (rlimit most{}; ::getrlimit(RLIMIT_FSIZE, &most) != 0 || most.rlim_cur < bytes) return nullptr;
  const ScratchFile file = open_scratch_file();
  if (!file || ::posix_fallocate(::fileno(file.get()), 0, off_t(bytes)) != 0) return nullptr;
  void* start = ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, ::fileno(file.get()), 0);
  if (start == MAP_FAILED) return nullptr;
  return {static_cast<float*>(start), [bytes](float* numbers) { ::munmap(numbers, bytes); }};
}

}  // namespace

void BatchFile::allocate(Batch& batch) {
  const std::size_t count = batch.size * batch.stride + 1;
  if (in_memory_ < block_floats) {
    in_memory_ += count;
    return batch.allocate();
  }
  if (!open_ || used_ + count > size_) {
    release();
    size_ = std::max(count, block_floats);
    used_ = 0;
    open_ = mapped_floats(size_);
    if (!open_) return batch.allocate();
    blocks_.emplace_back(open_, size_);
  }
  batch.numbers = {open_, open_.get() + std::exchange(used_, used_ + count)};
}

void BatchFile::release() {
  std::erase_if(blocks_, [](const auto& block) { return block.first.expired(); });
  for (const auto& [block, size] : blocks_) {
    if (const auto numbers = block.lock())
      ::madvise(numbers.get(), size * sizeof(float), MADV_DONTNEED);
  }
}

}  // namespace scene
