#include "base/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

namespace base {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

bool is_mapped(std::size_t size) { return size >= huge_page; }

}  // namespace

Block::Block(const Block& other) {
  if (other.size_ == 0) return;
  grow_to(other.size_);
  std::memcpy(data_, other.data_, other.size_);
}

Block::Block(Block&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}

Block& Block::operator=(Block other) noexcept {
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  return *this;
}

Block::~Block() {
  if (is_mapped(size_)) {
    ::munmap(data_, size_);
  } else {
    std::free(data_);
  }
}

void Block::grow_to(std::size_t size) {
  size = std::max({size, 2 * size_, std::size_t{64}});
  if (size <= huge_page / 4) {
    void* grown = std::realloc(data_, size);
    if (grown == nullptr) throw std::bad_alloc();
    data_ = grown;
    size_ = size;
    return;
  }
  size = (size + huge_page - 1) / huge_page * huge_page;
  void* grown = is_mapped(size_) ? ::mremap(data_, size_, size, MREMAP_MAYMOVE)
                                 : ::mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (grown == MAP_FAILED) throw std::bad_alloc();
  ::madvise(grown, size, MADV_HUGEPAGE);
  if (!is_mapped(size_) && size_ > 0) {
    std::memcpy(grown, data_, size_);
    std::free(data_);
  }
  data_ = grown;
  size_ = size;
}

}  // namespace base
