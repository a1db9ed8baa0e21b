#include "render/live/casters.hpp"

#include <bit>

namespace render {
namespace {

using Child = scene::Group::Child;

/// Streams, the pages of their tables, and entities.
constexpr int levels = 3;
constexpr std::size_t most_pieces = 4096;
constexpr std::size_t most_children_to_compare = 20'000;
constexpr int steady_age = 3;

void mix_in(std::uint64_t& print, std::uint64_t bits) {
  print = (print ^ bits) * 0x9e3779b97f4a7c15;
  print ^= print >> 29;
}

void mix_in_place(std::uint64_t& print, const Child& child) {
  for (const double number : std::span(child.parent_from_child.data(), 12))
    mix_in(print, std::bit_cast<std::uint64_t>(number));
  mix_in(print, std::bit_cast<std::uint32_t>(child.coat.look().mean_of(scene::Colour::Ones())[3]));
}

/// Behaviours make a posed group anew for every frame, even once it has come to rest. So a group
/// is known by its children.
std::uint64_t print_of(const Child& piece) {
  std::uint64_t print = 1;
  mix_in_place(print, piece);
  const scene::Group* group = piece.primitive->group();
  if (group == nullptr || group->children.size() > most_children_to_compare) {
    mix_in(print, std::bit_cast<std::uintptr_t>(piece.primitive.get()));
    return print;
  }
  for (const Child& child : group->children) {
    mix_in(print, std::bit_cast<std::uintptr_t>(child.primitive.get()));
    mix_in_place(print, child);
  }
  return print;
}

std::vector<Child> largest_pieces(const scene::PrimitivePtr& root) {
  std::vector<Child> pieces{{root, scene::Affine::Identity()}};
  for (int level = 0; level < levels; ++level) {
    std::vector<Child> inner;
    for (const Child& piece : pieces) {
      const scene::Group* group = piece.primitive->group();
      if (group == nullptr || piece.coat.material || piece.coat.opacity != 1) {
        inner.push_back(piece);
        continue;
      }
      if (inner.size() + group->children.size() > most_pieces) return pieces;
      for (const Child& child : group->children) {
        if (!child.primitive->empty())
          inner.push_back(
              {child.primitive, piece.parent_from_child * child.parent_from_child, child.coat});
      }
    }
    pieces = std::move(inner);
  }
  return pieces;
}

}  // namespace

void Casters::update(const scene::PrimitivePtr& root) {
  if (std::exchange(root_, root) != root) {
    pieces_.clear();
    all_.clear();
    std::unordered_map<std::uint64_t, Known> known;
    for (const Child& child : largest_pieces(root)) {
      const std::uint64_t print = print_of(child);
      const auto before = known_.find(print);
      known[print] = {child.primitive, before == known_.end() ? 0 : before->second.age};
      pieces_.push_back({child, print});
      all_.insert(print);
    }
    known_ = std::move(known);
  }
  steady_.clear();
  for (auto& [print, one] : known_) {
    one.age = std::min(one.age + 1, steady_age);
    if (one.age == steady_age) steady_.insert(print);
  }
}

scene::PrimitivePtr Casters::group(const std::function<bool(std::uint64_t)>& wanted) const {
  scene::Group some;
  for (const Piece& piece : pieces_) {
    if (wanted(piece.print)) some.children.push_back(piece.child);
  }
  return some.children.size() == pieces_.size() ? root_
                                                : scene::make_primitive("", std::move(some));
}

}  // namespace render
