#include "generators/turmite/cells.hpp"

#include <utility>

namespace turmite {

namespace {

constexpr std::size_t max_bytes = std::size_t{3} << 29;

}  // namespace

Cells::Block& Cells::block_at(const Point& corner) {
  Block*& block = by_corner_[corner];
  if (block != nullptr) return *block;
  if (blocks_.size() * side_.prod() > max_bytes)
    throw std::runtime_error("the visited cells need more than 1.5 GiB; run fewer steps with -a");
  block = &blocks_.emplace_back(
      Block{corner, std::vector<std::uint8_t>(side_.prod()), {}, blocks_.size()});
  return *block;
}

Cells::Block& Cells::enter(const Point& point, Block* near) {
  const Point corner = corner_of(point);
  Block* block = near != nullptr && near->corner == corner ? near : nullptr;
  for (int way = 0; way < 6 && block == nullptr && near != nullptr; ++way) {
    if (corner != near->corner + (way % 2 * 2 - 1) * side_[way / 2] * Point::Unit(way / 2))
      continue;
    if (near->neighbours[way] == nullptr) near->neighbours[way] = &block_at(corner);
    block = near->neighbours[way];
  }
  if (block == nullptr) block = &block_at(corner);
  if (!std::exchange(block->changed, true)) changed_.push_back(block);
  return *block;
}

std::uint8_t Cells::get(const Point& point) const {
  const auto found = by_corner_.find(corner_of(point));
  return found == by_corner_.end() ? 0 : found->second->colours[index_in(*found->second, point)];
}

void Cells::set(const Point& point, std::uint8_t colour) {
  Block& block = enter(point, nullptr);
  block.colours[index_in(block, point)] = colour;
}

std::vector<Cells::Block*> Cells::take_changed() {
  for (Block* block : changed_) block->changed = false;
  return std::exchange(changed_, {});
}

std::uint64_t Cells::painted() const {
  std::uint64_t count = 0;
  for (const Block& block : blocks_)
    count += block.colours.size() - std::ranges::count(block.colours, 0);
  return count;
}

Heading Heading::turned(Turn turn) const {
  switch (turn) {
    case Turn::left:
      return {up.cross(forward), up};
    case Turn::right:
      return {forward.cross(up), up};
    case Turn::up:
      return {up, -forward};
    case Turn::down:
      return {-up, forward};
    case Turn::back:
      return {-forward, up};
    default:
      return *this;
  }
}

}  // namespace turmite
