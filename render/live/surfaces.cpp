#include "render/live/surfaces.hpp"

namespace render {
namespace {

std::array<float, 3> linear_rgb(const scene::Colour& colour) {
  const scene::Colour linear = scene::to_linear(colour);
  return {linear[0], linear[1], linear[2]};
}

float difference(const Gloss& a, const Gloss& b) {
  float sum = std::abs(a.shininess - b.shininess) / 200 + std::abs(a.has_ambient - b.has_ambient) +
              std::abs(a.mirror - b.mirror) + std::abs(a.glow - b.glow);
  for (int i = 0; i < 3; ++i) {
    sum += std::abs(a.specular[i] - b.specular[i]) + 4 * std::abs(a.emissive[i] - b.emissive[i]) +
           std::abs(a.ambient[i] - b.ambient[i]);
  }
  return sum;
}

}  // namespace

Projection::Projection(const Camera& camera, double aspect, Size samples,
                       std::array<float, 2> place)
    : view_from_world(scene::scaling({1, -1, 1}) * camera.view_from_world()),
      lens{samples,
           float(samples.width / (2 * camera.half_height * aspect)),
           float(samples.height / (2 * camera.half_height)),
           float(samples.width) / 2 - place[0],
           float(samples.height) / 2 - place[1],
           camera.parallel} {
  if (!camera.parallel) lens.nearest = 2e-3F;
}

void Layer::resize(Size wanted, bool depth_only) {
  size = wanted;
  depths.resize(size);
  if (depth_only) return;
  colours.resize(size);
  normals.resize(size);
}

Gloss::Gloss(const scene::Material& material)
    : specular(linear_rgb(material.specular)),
      shininess(std::max(1.F, material.shininess)),
      emissive(linear_rgb(material.emissive)),
      has_ambient(material.ambient ? 1 : 0),
      ambient(linear_rgb(material.ambient.value_or(scene::Colour::Zero()))) {
  // Such a colour multiplies the texture, which a sample has already mixed with the diffuse one.
  if (material.texture) has_ambient = 0;
  if (!material.substance) return;
  mirror = std::max(material.substance->metal, 0.7F * material.substance->glass);
  glow = material.substance->glow;
  if (glow > 0) emissive = {};
}

int Glosses::index_of(const scene::Material& material) {
  if (material.is_plain()) return 0;
  const Gloss gloss(material);
  const std::lock_guard lock(mutex_);
  const auto taken = std::span(entries_).first(count_);
  const auto closest = std::ranges::min_element(
      taken, {}, [&](const Gloss& other) { return difference(gloss, other); });
  if (*closest == gloss || is_full()) return int(closest - taken.begin());
  entries_[count_] = gloss;
  return int(count_++);
}

}  // namespace render
