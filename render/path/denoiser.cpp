// Wavelets with holes that stop at edges (Dammertz et al., 2010), steered by each pixel's variance
// (Schied et al., 2017). They smooth the light without the surface's colour, so textures stay
// sharp.
#include "render/path/sensor.hpp"

namespace render::path {
namespace {

constexpr int widest_step = denoiser_reach / 2;
/// The squared differences at which a neighbour counts about a third: of brightness, in variances,
/// of normals, and of colours.
constexpr float noise_allowed = 2;
constexpr float turn_allowed = 0.06F;
constexpr float colour_allowed = 0.15F;

struct Guide {
  Float4 normal;
  Float4 albedo;
};

struct Estimate {
  std::vector<Float4> light;
  /// Of the mean brightness.
  std::vector<float> variance;
};

Float4 divisor_of(const Float4& albedo) { return albedo * white + Float4{0.03F, 0.03F, 0.03F, 1}; }

/// Calls `visit(pixel, weight)` for those of the nine pixels about one that are in the picture.
template <class Visit>
void for_neighbours(Size size, int x, int y, int step, Visit visit) {
  for (int row = y - step; row <= y + step; row += step) {
    if (row < 0 || row >= size.height) continue;
    for (int column = x - step; column <= x + step; column += step) {
      if (column < 0 || column >= size.width) continue;
      visit(std::size_t(row) * size.width + column,
            (row == y ? 1 : 0.6F) * (column == x ? 1 : 0.6F));
    }
  }
}

float variance_at(const Sensor& sensor, std::size_t pixel) {
  const Sample mean = sensor.mean(pixel);
  const auto count = float(sensor.counts[pixel]);
  const float value = brightness(mean.light);
  // A few paths that agree may do so by chance.
  const float spread =
      std::max(mean.normal[3] - value * value, 0.F) + value * value / (count * count);
  const float divisor = luminance(divisor_of(mean.albedo)) + 1 - mean.albedo[3];
  return count > 0 ? spread / (count * divisor * divisor) : 0;
}

void smooth_row(Size size, int y, int step, const std::vector<Guide>& guides, const Estimate& from,
                Estimate& to) {
  // Near neighbours may differ more, so that no lone pixel is left standing.
  const float allowed = noise_allowed * (1 + 6 / float(step));
  for (int x = 0; x < size.width; ++x) {
    const std::size_t pixel = std::size_t(y) * size.width + x;
    const float own = brightness(from.light[pixel]);
    Float4 sum{};
    float variance = 0;
    float total = 0;
    for_neighbours(size, x, y, step, [&](std::size_t other, float weight) {
      const Float4 turn = guides[other].normal - guides[pixel].normal;
      const Float4 tint = guides[other].albedo - guides[pixel].albedo;
      const float change = brightness(from.light[other]) - own;
      const float noise = allowed * (from.variance[pixel] + from.variance[other]) + 1e-10F;
      const float distance = change * change / noise + dot(turn, turn) * (1 / turn_allowed) +
                             (dot(tint, tint) + tint[3] * tint[3]) * (1 / colour_allowed);
      const float near = std::max(0.F, 1 - distance / 4);
      weight *= near * near * near * near;
      sum += from.light[other] * weight;
      variance += from.variance[other] * weight * weight;
      total += weight;
    });
    to.light[pixel] = sum / total;
    to.variance[pixel] = variance / (total * total);
  }
}

}  // namespace

std::vector<Float4> denoised(const Sensor& sensor, base::Workers& workers) {
  const Size size = sensor.size;
  std::vector<Guide> guides(sensor.sums.size());
  Estimate now{std::vector<Float4>(guides.size()), std::vector<float>(guides.size())};
  Estimate next = now;
  const auto for_pixels = [&](const auto& work) {
    workers.for_each(size.height, [&](int y, int) {
      for (int x = 0; x < size.width; ++x) work(x, y, std::size_t(y) * size.width + x);
    });
  };
  for_pixels([&](int, int, std::size_t pixel) {
    const Sample mean = sensor.mean(pixel);
    guides[pixel] = {mean.normal, mean.albedo};
    now.light[pixel] = mean.light / divisor_of(mean.albedo);
    next.variance[pixel] = variance_at(sensor, pixel);
  });
  // One pixel's variance is itself noisy.
  for_pixels([&](int x, int y, std::size_t pixel) {
    float sum = 0;
    float total = 0;
    for_neighbours(size, x, y, 1, [&](std::size_t other, float weight) {
      sum += next.variance[other] * weight;
      total += weight;
    });
    now.variance[pixel] = sum / total;
  });
  for (int step = 1; step <= widest_step; step *= 2) {
    workers.for_each(size.height,
                     [&](int y, int) { smooth_row(size, y, step, guides, now, next); });
    std::swap(now, next);
  }
  for_pixels(
      [&](int, int, std::size_t pixel) { now.light[pixel] *= divisor_of(guides[pixel].albedo); });
  return std::move(now.light);
}

}  // namespace render::path
