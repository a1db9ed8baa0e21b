#pragma once

#include "grammars/syntax.hpp"
#include "oni/commands.hpp"
#include "scene/geometry/math.hpp"

namespace collage::eisen {

/// Structure Synth's camera, which sees a point p at translation + scale · rotation · (p - pivot).
class CameraSettings {
 public:
  /// Takes in a `set`, and returns whether it is one of the camera's.
  bool read(const std::string& key, const grammars::Node& value);
  /// Adds what was set to the view. A rotation alone leaves the framing to the viewer.
  void wish_in(oni::View& view) const;

 private:
  std::optional<scene::Mat3> rotation_;
  scene::Vec3 translation_{0, 0, -20};
  scene::Vec3 pivot_ = scene::Vec3::Zero();
  double scale_ = 0.4;
  /// The vertical field of view, in degrees.
  double angle_ = 22;
  bool placed_ = false;
};

}  // namespace collage::eisen
