#include "render/path/scattering.hpp"

namespace render::path {
namespace {

constexpr float glass_index = 1.5F;

float schlick(float cosine) {
  const float rest = 1 - cosine;
  return rest * rest * rest * rest * rest;
}

/// Smith's share of the facets that is not hidden is 2 cosine / (cosine + this).
float smith(float cosine, float roughness) {
  return std::sqrt(roughness * roughness * (1 - cosine * cosine) + cosine * cosine);
}

/// The normal of a facet that `out` sees, where z is up (Dupuy and Benyoub, 2023).
Float4 visible_facet(const Float4& out, float roughness, Pair pair) {
  const Float4 stretch{roughness, roughness, 1, 0};
  const Float4 view = normalised(out * stretch);
  const float z = (1 - pair.u) * (1 + view[2]) - view[2];
  Float4 point = on_circle(pair.v) * std::sqrt(std::max(0.F, 1 - z * z));
  point[2] = z;
  return normalised((point + view) * stretch);
}

/// What the facets reflect of even light, as the factors of their reflectance when faced and when
/// grazed (Karis, 2013). The steps are even in the roots of the cosine and of the roughness.
class FacetAlbedo {
 public:
  FacetAlbedo() {
    constexpr int count = 128;
    for (int cell = 0; cell < steps * steps; ++cell) {
      const auto value = [](int step) { return float(step * step) / ((steps - 1) * (steps - 1)); };
      const float cosine = std::max(value(cell % steps), 1e-3F);
      const float roughness = value(cell / steps);
      const Float4 out{std::sqrt(1 - cosine * cosine), 0, cosine, 0};
      for (int i = 0; i < count; ++i) {
        const Pair pair{(float(i) + 0.5F) / count, (float(i * 47 % count) + 0.5F) / count};
        const Float4 facet = visible_facet(out, roughness, pair);
        const float up = mirrored(out, facet)[2];
        if (up <= 0) continue;
        const float grazed = schlick(dot(out, facet));
        cells_[cell] +=
            Float4{1 - grazed, grazed, 0, 0} * (2 * up / (up + smith(up, roughness)) / count);
      }
    }
  }

  Float4 at(float cosine, float roughness) const {
    const float x = std::min(std::sqrt(cosine), 0.9999F) * (steps - 1);
    const float y = std::min(std::sqrt(roughness), 0.9999F) * (steps - 1);
    const auto along = [&](int row) {
      const Float4* cell = &cells_[row * steps + int(x)];
      return cell[0] + (cell[1] - cell[0]) * (x - float(int(x)));
    };
    return along(int(y)) + (along(int(y) + 1) - along(int(y))) * (y - float(int(y)));
  }

 private:
  static constexpr int steps = 16;
  std::array<Float4, std::size_t{steps} * steps> cells_{};
};

Refraction refract_at(const Float4& out, const Float4& normal, bool from_inside, bool is_thin,
                      float chance) {
  const float ratio = from_inside ? glass_index : 1 / glass_index;
  const float before = dot(out, normal);
  const float after = std::sqrt(std::max(0.F, 1 - ratio * ratio * (1 - before * before)));
  const float across = (ratio * before - after) / (ratio * before + after);
  const float along = (before - ratio * after) / (before + ratio * after);
  const float once = (across * across + along * along) / 2;
  if (!(chance >= (is_thin ? 2 * once / (1 + once) : once))) return {mirrored(out, normal), false};
  return {is_thin ? -out : normalised(normal * (ratio * before - after) - out * ratio), true};
}

scene::Material material_of(const scene::Substance& substance) { return {.substance = substance}; }

}  // namespace

Reflector::Reflector(const Float4& colour, const scene::Material* material, float least_roughness,
                     const Float4& normal, const Float4& out)
    : normal_(normal), out_(out), matt_(colour) {
  if (material == nullptr) return;
  // What the facets would reflect if the colour were white.
  Float4 most;
  if (const auto& substance = material->substance) {
    facing_ = white * 0.04F + (colour - white * 0.04F) * substance->metal;
    most = white * (0.04F + 0.96F * substance->metal);
    roughness_ = substance->roughness * substance->roughness;
  } else {
    // Phong's materials often have a white highlight on a full colour, which would make them
    // mirrors. Only one that is next to black reflects more than a varnish does.
    facing_ = linear_of(material->specular);
    const float own = std::max(material->diffuse.head<3>().maxCoeff(), largest(colour));
    const float limit = std::clamp(1.5F - 5 * own, 0.08F, 1.F);
    if (largest(facing_) > limit) facing_ *= limit / largest(facing_);
    most = facing_;
    roughness_ = std::sqrt(2 / (std::max(0.F, material->shininess) + 2));
  }
  if (largest(most) <= 0) return;
  roughness_ = std::max({roughness_, least_roughness, 0.01F});
  grazing_ = white * std::min(1.F, 50 * largest(most));
  static const FacetAlbedo table;
  const Float4 factors = table.at(std::max(dot(normal, out), 0.F), roughness_);
  // The light that bounces between facets is given back (Turquin, 2019).
  const float lost = 1 / (factors[0] + factors[1]) - 1;
  matt_ *= max(1 - (most * factors[0] + grazing_ * factors[1]) * (1 + most * lost), Float4{});
  const Float4 gain = 1 + facing_ * lost;
  facing_ *= gain;
  grazing_ *= gain;
  glossy_albedo_ = facing_ * factors[0] + grazing_ * factors[1];
  glossy_chance_ = luminance(glossy_albedo_) / (luminance(albedo()) + 1e-20F);
}

Reflector::Lobe Reflector::matt(const Float4& in) const {
  const float density = std::max(0.F, dot(in, normal_)) * (1 / pi);
  return {matt_ * density, (1 - glossy_chance_) * density};
}

Reflector::Lobe Reflector::glossy(const Float4& in) const {
  const float up = dot(in, normal_);
  if (glossy_chance_ == 0 || up <= 0) return {};
  const Float4 facet = normalised(in + out_);
  const Float4 lean = cross(facet, normal_);
  const float square = roughness_ * roughness_;
  const float spread = dot(lean, lean) * (1 - square) + square;
  const float cosine = std::max(dot(out_, normal_), 0.F);
  const float density = square / (2 * pi * spread * spread * (cosine + smith(cosine, roughness_)));
  const Float4 fresnel = facing_ + (grazing_ - facing_) * schlick(dot(in, facet));
  return {fresnel * (density * 2 * up / (up + smith(up, roughness_))), glossy_chance_ * density};
}

Reflector::Bounce Reflector::sample(Pair pair) const {
  if (pair.u >= glossy_chance_) {
    const float rest = 1 / (1 - glossy_chance_);
    const Float4 in = about(normal_, {std::min((pair.u - glossy_chance_) * rest, 1.F), pair.v});
    return {in, matt_ * rest, matt(in).density};
  }
  const Basis basis(normal_);
  const Float4 facet =
      visible_facet(basis.inner(out_), roughness_, {pair.u / glossy_chance_, pair.v});
  const Float4 in = normalised(mirrored(out_, basis.outer(facet)));
  const Lobe lobe = glossy(in);
  if (!(lobe.density > 0)) return {};
  return {in, lobe.value / lobe.density, lobe.density, true};
}

Refraction refract(const Float4& out, const Float4& normal, bool from_inside, bool is_thin,
                   float roughness, Sampler& sampler) {
  const float chance = sampler.pair().u;
  if (roughness > 0) {
    const Basis basis(normal);
    const Float4 facet =
        basis.outer(visible_facet(basis.inner(out), roughness * roughness, sampler.pair()));
    Refraction way = refract_at(out, facet, from_inside, is_thin, chance);
    // A sheet blurs what is behind it as much as what it mirrors.
    if (is_thin && way.passes) way.direction = -mirrored(mirrored(out, facet), normal);
    if ((dot(way.direction, normal) < 0) == way.passes) return way;
  }
  return refract_at(out, normal, from_inside, is_thin, chance);
}

const scene::Material* finished(const scene::Material* own, Finish finish) {
  static const scene::Material plastic = material_of({});
  static const scene::Material metal = material_of({.metal = 1, .roughness = 0.26F});
  static const scene::Material glass = material_of({.roughness = 0, .glass = 1});
  const std::array<const scene::Material*, 5> all{own, nullptr, &plastic, &metal, &glass};
  return all[std::size_t(finish)];
}

Float4 rippled(const Vec3& point, double length, double width) {
  Float4 normal{0, 1, 0, 0};
  float last = 0;
  for (int i = 0; i < 9 && length > width; ++i, length *= 0.76) {
    const Float4 way = on_circle(0.3F * float(i * 5 % 9) / 9);
    // Each wave bends the crests of the next, so that no pattern repeats.
    const double phase = (point.x() * way[0] + point.z() * way[1]) / length + 0.3 * last;
    last = on_circle(float(phase - std::floor(phase)))[0];
    normal += Float4{way[0], 0, way[1], 0} * (0.04F * last * float(1 - width / length));
  }
  return normalised(normal);
}

}  // namespace render::path
