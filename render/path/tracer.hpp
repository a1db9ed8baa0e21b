#pragma once

#include "render/path/scattering.hpp"
#include "render/path/sensor.hpp"
#include "render/path/sky.hpp"
#include "render/path/walker.hpp"

namespace render::path {

/// Follows the paths of one shot from the camera to the lights. Any thread may use it, with a
/// walker of its own.
class Tracer {
 public:
  Tracer(const Shot& shot, const Node& root);

  Walker walker() const;
  /// Depends on nothing but the shot, the pixel and the path's number.
  Sample trace(int x, int y, std::uint32_t number, Walker& walker) const;

 private:
  struct Path;

  Beam beam_through(int x, int y, Sampler& sampler) const;
  /// The distance at which a beam meets the ground from above, or infinity.
  double to_ground(const Beam& beam) const;
  Float4 towards_sun(Sampler& sampler) const;
  bool is_open(Path& path, Beam beam, const Float4& direction, bool is_sun) const;
  void escape(Path& path, int y) const;
  float shadow_on_backdrop(Path& path) const;
  Float4 direct_light(Path& path, const Surface& surface, const Reflector& reflector) const;
  void seek_sky(Path& path, const Surface& surface, const Reflector& reflector) const;
  void add_fog(Sample& sample, double depth) const;
  /// These send the path on from a surface, and return false if it ends there.
  bool scatter(Path& path, Surface& surface, const Float4& colour) const;
  bool reflect(Path& path, const Surface& surface, const Float4& colour) const;
  bool pass_glass(Path& path, const Surface& surface, const Float4& colour) const;

  Shot shot_;
  const Node* root_;
  Lighting lighting_;
  Dome dome_;
  bool has_backdrop_;
  /// Before the exposure and the tone curve, which make the style's colour of it.
  Float4 fog_;
  Float4 sun_;
  Basis sun_basis_;
  double ground_height_ = 0;
  scene::Mat3 axes_;
  Vec3 eye_;
  /// The height of a pixel, and the radius of the lens, as shares of the distance to the target.
  double pixel_;
  double lens_ = 0;
};

}  // namespace render::path
