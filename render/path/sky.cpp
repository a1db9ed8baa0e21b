#include "render/path/sky.hpp"

#include "render/path/spot.hpp"

namespace render::path {

Dome::Dome(const Style& style) : sky_(style.choices.lighting().sky) {
  const Rgb& tint = style.ambient_colour;
  dimming_ = linear_of({tint[0], tint[1], tint[2], 0}) *
             (style.ambient_intensity / Style::usual_intensity);
  if (!sky_.panorama) return;
  const Panorama& image = *sky_.panorama;
  columns_ = std::min(image.width, 512);
  rows_ = std::min(image.height, 256);
  sums_.assign(std::size_t(columns_) * rows_, 1e-12);
  for (int y = 0; y < image.height; ++y) {
    const float weight = std::sin((float(y) + 0.5F) / float(image.height) * pi);
    for (int x = 0; x < image.width; ++x) {
      const float light = luminance(lanes_of(image.pixels[std::size_t(y) * image.width + x]));
      // Interpolation spreads a pixel's light into its neighbours' cells.
      for (int corner = 0; corner < 9; ++corner) {
        const int column = (x + corner % 3 - 1 + image.width) % image.width;
        const int row = std::clamp(y + corner / 3 - 1, 0, image.height - 1);
        sums_[row * rows_ / image.height * columns_ + column * columns_ / image.width] +=
            weight * light * (corner == 4 ? 12.F : 1.F);
      }
    }
  }
  for (std::size_t i = 1; i < sums_.size(); ++i) sums_[i] += sums_[i - 1];
}

Float4 Dome::light(const Float4& direction) const {
  if (sky_.panorama) return seen(direction) * dimming_;
  // A matt surface takes in two thirds of the slope.
  Float4 sum = lanes_of(sky_.light);
  for (int i = 0; i < 3; ++i) sum += lanes_of(sky_.slope[i]) * (1.5F * direction[i]);
  return max(sum, Float4{}) * dimming_;
}

Float4 Dome::seen(const Float4& direction) const {
  if (sky_.panorama) return lanes_of(sky_.panorama->at(direction[0], direction[1], direction[2]));
  const float height = std::max(direction[1], 0.F);
  const Float4 horizon = lanes_of(sky_.horizon);
  return horizon + (lanes_of(sky_.zenith) - horizon) * (height * 1.25F / (height + 0.25F));
}

Float4 Dome::reflected(const Float4& direction) const {
  if (!sky_.is_backdrop) return seen(direction) * dimming_;
  // A studio is given a horizon, since metal that mirrors even light looks like paint.
  return light(direction) * (1.1F + 1.1F * std::clamp(direction[1] * 6 + 0.5F, 0.F, 1.F));
}

Float4 Dome::sample(Pair pair, double chance) const {
  const auto cell =
      int(std::min(std::ranges::upper_bound(sums_, chance * sums_.back()) - sums_.begin(),
                   std::ssize(sums_) - 1));
  const int row = cell / columns_;
  const float polar = (float(row) + pair.u) / float(rows_) * pi;
  const Float4 around = on_circle((float(cell % columns_) + pair.v) / float(columns_));
  return Float4{around[1] * std::sin(polar), std::cos(polar), -around[0] * std::sin(polar), 0};
}

float Dome::density(const Float4& direction) const {
  const float across = std::atan2(direction[0], -direction[2]) / (2 * pi) + 0.5F;
  const float sine = std::hypot(direction[0], direction[2]);
  const float down = std::atan2(sine, direction[1]) / pi;
  if (!std::isfinite(across + down)) return 0;
  const int cell = std::clamp(int(down * float(rows_)), 0, rows_ - 1) * columns_ +
                   std::clamp(int(across * float(columns_)), 0, columns_ - 1);
  const double share = (sums_[cell] - (cell > 0 ? sums_[cell - 1] : 0)) / sums_.back();
  return float(share) * float(sums_.size()) / (2 * pi * pi * std::max(sine, 1e-6F));
}

}  // namespace render::path
