#pragma once

#include <deque>
#include <unordered_map>

#include "scene/geometry/colour.hpp"

/// Turing machines on a lattice.
namespace turmite {

using Point = Eigen::Matrix<std::int64_t, 3, 1>;

/// An unbounded lattice of colour indices, 0 at first. It is kept in small blocks, made on demand.
class Cells {
 public:
  struct Block {
    Point corner;
    /// x runs fastest.
    std::vector<std::uint8_t> colours;
    /// Towards -x, +x, -y, +y, -z and +z, once they have been asked for.
    std::array<Block*, 6> neighbours{};
    std::size_t number = 0;
    bool changed = false;
    bool shown = false;
  };

  /// A flat lattice has blocks one cell thick.
  explicit Cells(bool flat) : side_(flat ? Point(32, 32, 1) : Point(8, 8, 8)) {}

  /// Powers of two.
  const Point& block_size() const { return side_; }
  /// The block that holds the point, marked as changed. `near` may be any block, or null.
  Block& enter(const Point& point, Block* near);
  std::size_t index_in(const Block& block, const Point& point) const {
    const Point local = point - block.corner;
    return local.x() + side_.x() * (local.y() + side_.y() * local.z());
  }
  Point offset_of(std::size_t index) const {
    const auto at = std::int64_t(index);
    return {at % side_.x(), at / side_.x() % side_.y(), at / (side_.x() * side_.y())};
  }
  std::uint8_t get(const Point& point) const;
  void set(const Point& point, std::uint8_t colour);

  /// The blocks that have been entered since the last call.
  std::vector<Block*> take_changed();
  /// The cells that are not 0.
  std::uint64_t painted() const;

 private:
  struct Hash {
    std::size_t operator()(const Point& p) const {
      return (std::uint64_t(p.x()) * 0x9e3779b97f4a7c15 + std::uint64_t(p.y())) *
                 0xd1342543de82ef95 +
             std::uint64_t(p.z());
    }
  };
  Point corner_of(const Point& point) const {
    return {point.x() & -side_.x(), point.y() & -side_.y(), point.z() & -side_.z()};
  }
  Block& block_at(const Point& corner);

  Point side_;
  std::deque<Block> blocks_;
  std::unordered_map<Point, Block*, Hash> by_corner_;
  std::vector<Block*> changed_;
};

/// Where a turmite looks, and which way is up for it.
struct Heading {
  enum class Turn { left, right, up, down, none, back };

  Point forward = Point::UnitX();
  Point up = Point::UnitZ();

  Heading turned(Turn turn) const;
  bool operator==(const Heading&) const = default;
};

}  // namespace turmite
