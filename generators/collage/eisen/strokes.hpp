#pragma once

#include <map>

#include "generators/collage/eisen/script.hpp"

namespace collage::eisen {

/// The shapes of `line`, `dot` and `grid`. Structure Synth draws them a pixel wide, so they must
/// not become ribbons or discs where their box is stretched.
class Strokes {
 public:
  explicit Strokes(kit::Shapes& shapes) : shapes_(shapes) {}

  /// In the unit box, which `world_from_box` then maps.
  kit::Placed part(Rule::Kind kind, const scene::Mat3& world_from_box);

 private:
  kit::Shapes& shapes_;
  /// By the powers of two by which their bars are wider along x, y and z.
  std::map<std::array<int, 3>, kit::ShapeId> grids_;
};

}  // namespace collage::eisen
