#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <stdexcept>
#include <vector>

/// The file through which an export talks to anima-voxels. It holds lists, each with its length
/// first, and all lengths are in cells.
///
/// The question is any number of batches: a list of one offset, and lists of points, triangles and
/// the triangles' colours. The answer replaces it: points, quadrilaterals and their colours.
namespace scene::solid {

template <class Item>
void write_list(std::FILE* file, const std::vector<Item>& items) {
  const std::uint64_t size = items.size();
  if (std::fwrite(&size, sizeof size, 1, file) != 1 ||
      (size > 0 && std::fwrite(items.data(), sizeof(Item), size, file) != size) ||
      std::fflush(file) != 0)
    throw std::runtime_error("cannot write a temporary file (see TMPDIR)");
}

inline void start_again(std::FILE* file) {
  if (std::fseek(file, 0, SEEK_SET) != 0)
    throw std::runtime_error("cannot rewind a temporary file");
}

/// Empty at the end of the file.
template <class Item>
std::vector<Item> read_list(std::FILE* file) {
  std::uint64_t size = 0;
  if (std::fread(&size, sizeof size, 1, file) != 1 || size == 0) return {};
  std::vector<Item> items(size);
  if (std::fread(items.data(), sizeof(Item), size, file) != size)
    throw std::runtime_error("a temporary file ends too soon");
  return items;
}

}  // namespace scene::solid
