#include "render/live/tile.hpp"

namespace render {

using namespace lanes;

void Tile::clear(const Lens& whole, int x, int y, Size size, bool only_depths) {
  lens = whole;
  lens.size = size;
  lens.middle_x -= float(x);
  lens.middle_y -= float(y);
  left_ = x;
  top_ = y;
  focal_ = Float4{lens.focal_x, lens.focal_y, lens.focal_x, lens.focal_y};
  middle_ = Float4{lens.middle_x, lens.middle_y, lens.middle_x, lens.middle_y};
  ends_ = Float4{float(size.width), float(size.height), float(size.width), float(size.height)};
  depth_only = only_depths;
  has_veil_ = false;
  steps = 0;
  layer.resize(size, depth_only);
  layer.depths.fill(Layer::far_away);
}

void Tile::begin_veil() {
  has_veil_ = true;
  for (Plane<float>& sum : sums_) {
    sum.resize(lens.size);
    sum.fill(0);
  }
  veil_normals_.resize(lens.size);
  veil_depths_.resize(lens.size);
  veil_depths_.fill(Layer::far_away);
}

void Tile::merge(const Layer& whole) {
  for (int y = 0; y < lens.size.height; ++y) {
    for (int x = 0; x < lens.size.width; ++x) {
      if (!(*whole.depths.at(left_ + x, top_ + y) < *layer.depths.at(x, y))) continue;
      *layer.depths.at(x, y) = *whole.depths.at(left_ + x, top_ + y);
      *layer.colours.at(x, y) = *whole.colours.at(left_ + x, top_ + y);
      *layer.normals.at(x, y) = *whole.normals.at(left_ + x, top_ + y);
    }
  }
}

void Tile::copy_to(Surfaces& whole) const {
  const auto [width, height] = lens.size;
  const auto copy = [&](const auto& from, auto& to) {
    for (int y = 0; y < lens.size.height; ++y)
      std::copy_n(from.at(0, y), lens.size.width, to.at(left_, top_ + y));
  };
  copy(layer.depths, whole.opaque.depths);
  if (depth_only) return;
  copy(layer.colours, whole.opaque.colours);
  copy(layer.normals, whole.opaque.normals);
  whole.veiled[top_ / whole.tile_size.height * whole.tiles_across() +
               left_ / whole.tile_size.width] = char(has_veil_);
  if (!has_veil_) return;
  copy(veil_depths_, whole.veil.depths);
  copy(veil_normals_, whole.veil.normals);
  // Only the last tile of a row has a ragged width, and that ends in the margin.
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += 8) {
      const auto alpha = load<Float8>(sums_[3].at(x, y));
      const Float8 scale = 1 / (alpha + 1e-9F);
      const auto mean = [&](int i) { return sqrt(load<Float8>(sums_[i].at(x, y)) * scale); };
      store(whole.veil.colours.at(left_ + x, top_ + y),
            pack_colour({mean(0), mean(1), mean(2)}) | to_byte(alpha) << 24);
    }
  }
}

bool Tile::reaches_past_the_eye(Footprint& f) const {
  const Float4 sides = (Float4{-1, -1, ends_[0], ends_[1]} - middle_) / focal_;
  const Float4 outward[] = {
      {-1, 0, sides[0]}, {0, -1, sides[1]}, {1, 0, -sides[2]}, {0, 1, -sides[3]}};
  for (const Float4& normal : outward) {
    float reach = 0;
    for (const Float4& axis : f.axes) reach += std::abs(dot(axis, normal));
    if (dot(f.centre, normal) > reach * slack) return false;
  }
  f.x0 = f.y0 = 0;
  f.x1 = lens.size.width;
  f.y1 = lens.size.height;
  f.nearest = lens.nearest;
  f.span = INFINITY;
  return true;
}

}  // namespace render
