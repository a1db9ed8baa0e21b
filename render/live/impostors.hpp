#pragma once

#include "render/live/assets.hpp"
#include "render/live/tile.hpp"

namespace render {

/// One of the sizes and directions for which impostors are made.
class ImpostorView {
 public:
  /// The diameters, in pixels, between which a shape may be drawn as one.
  static constexpr float smallest = 3;
  static constexpr float largest = 76;

  /// The closest to a shape of this diameter that is seen along `sight`, in its own frame.
  ImpostorView(float diameter, const lanes::Float4& sight);

  std::uint32_t number() const { return ((level_ * 6 + face_) * 256 + column_) * 256 + row_; }
  /// In texels, which are about pixels.
  float diameter() const { return smallest * std::exp2(float(level_) / 2); }
  /// Sets the impostor's place, and gives the projection that draws it.
  Projection aim(const scene::Primitive& shape, Impostor& impostor) const;

 private:
  /// The directions are cells on the faces of a cube, so many a side.
  int cells() const;

  int level_;
  int face_;
  int column_;
  int row_;
};

/// What the paints above a shape do to its impostor: a colour c becomes `scale * c + add`.
struct Tint {
  lanes::Float4 scale{1, 1, 1, 1};
  lanes::Float4 add{};
  /// Whether a plain material replaces the shape's own.
  bool plain = false;
  bool changes = false;
};

void stamp(Tile& tile, const Footprint& f, const Impostor& impostor,
           const lanes::Frame& view_from_shape, const Tint& tint);

}  // namespace render
