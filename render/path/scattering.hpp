#pragma once

#include "render/path/sampler.hpp"
#include "render/path/spot.hpp"

namespace render::path {

/// How a surface reflects the light that leaves it in one direction: Lambert's matt layer under
/// GGX microfacets, as in glTF. The matt layer gets what the facets do not reflect, so white loses
/// and gains nothing.
class Reflector {
 public:
  /// One layer's answer for a direction.
  struct Lobe {
    /// Times the cosine.
    Float4 value{};
    /// With which sample() gives that direction from this layer.
    float density = 0;
  };
  struct Bounce {
    Float4 direction{};
    /// The value over the density. Black if there is no bounce.
    Float4 weight{};
    float density = 0;
    bool is_glossy = false;
  };

  /// The colour is linear. `out` and the normal are unit vectors on the same side.
  /// Without a material, it is Lambert's alone.
  Reflector(const Float4& colour, const scene::Material* material, float least_roughness,
            const Float4& normal, const Float4& out);

  Lobe matt(const Float4& in) const;
  Lobe glossy(const Float4& in) const;
  Bounce sample(Pair pair) const;
  /// The share of even light that it reflects.
  Float4 albedo() const { return matt_ + glossy_albedo_; }

 private:
  Float4 normal_;
  Float4 out_;
  Float4 matt_;
  /// The facets' reflectance when faced, and when grazed.
  Float4 facing_{};
  Float4 grazing_{};
  Float4 glossy_albedo_{};
  float roughness_ = 1;
  float glossy_chance_ = 0;
};

struct Refraction {
  Float4 direction;
  bool passes;
};

/// Where a beam goes on from glass, chosen as likely as Fresnel's equations say. A thin
/// sheet has two faces, and does not bend it.
Refraction refract(const Float4& out, const Float4& normal, bool from_inside, bool is_thin,
                   float roughness, Sampler& sampler);

/// The material that a finish puts in the place of a part's own. Null for Lambert's.
const scene::Material* finished(const scene::Material* own, Finish finish);

/// The normal of waves of about that length, on level water. Those that a beam of that width would
/// only see as grain are left out.
Float4 rippled(const Vec3& point, double length, double width);

}  // namespace render::path
