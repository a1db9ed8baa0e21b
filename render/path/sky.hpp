#pragma once

#include "render/path/sampler.hpp"
#include "render/style.hpp"

namespace render::path {

/// The light that comes from beyond the scene, but for the sun.
class Dome {
 public:
  explicit Dome(const Style& style);

  /// What lights matt surfaces from a direction.
  Float4 light(const Float4& direction) const;
  /// What the eye sees there, and what a mirror shows.
  Float4 seen(const Float4& direction) const;
  Float4 reflected(const Float4& direction) const;

  /// Whether it is so uneven that its bright parts have to be sought out.
  bool is_sampled() const { return !sums_.empty(); }
  Float4 sample(Pair pair, double chance) const;
  float density(const Float4& direction) const;

 private:
  Sky sky_;
  Float4 dimming_;
  /// The running sum of the light of a panorama's cells, which are equal in angle, row by row.
  std::vector<double> sums_;
  int columns_ = 0;
  int rows_ = 0;
};

}  // namespace render::path
