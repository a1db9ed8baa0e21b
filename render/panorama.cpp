#include <fmt/core.h>
#include <stb_image.h>

#include "grammars/source.hpp"
#include "render/lighting.hpp"
#include "scene/graph/image.hpp"

namespace render {
namespace {

constexpr double pi = std::numbers::pi;

Panorama read_panorama(const std::string& path) {
  const std::string bytes = grammars::read_bytes(path);
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const int length = int(bytes.size());
  const auto fail = [&](std::string_view why) {
    throw std::runtime_error(fmt::format("cannot read the panorama {}: {}", path, why));
  };
  Panorama image;
  if (stbi_is_hdr_from_memory(data, length) == 0 ||
      stbi_info_from_memory(data, length, &image.width, &image.height, nullptr) == 0)
    fail("expected a Radiance picture of red, green and blue, with its rows as '-Y N +X M'");
  if (std::min(image.width, image.height) < 1 ||
      std::max(image.width, image.height) > scene::max_image_side)
    fail(fmt::format("its sides must have 1 to {} pixels", scene::max_image_side));
  const std::size_t rows = bytes.find('\n', bytes.find("\n-Y ") + 1) + 1;
  const bool has_runs = image.width >= 8 && bytes.compare(rows, 2, "\2\2") == 0;
  if (!has_runs && bytes.size() - rows < std::size_t(image.width) * image.height * 4)
    fail("it is damaged or cut short");
  // Past the end of its input the library reads zeros, and takes them for empty runs for ever.
  // Runs of one grey, which no row can be completed with twice, make it stop with an error.
  const std::string padded = bytes + std::string(std::size_t(image.width) * 8 + 16, '\x81');
  const std::unique_ptr<float, void (*)(void*)> floats(
      stbi_loadf_from_memory(reinterpret_cast<const stbi_uc*>(padded.data()), int(padded.size()),
                             &image.width, &image.height, nullptr, 3),
      stbi_image_free);
  if (!floats) fail("it is damaged or cut short");
  image.pixels.resize(std::size_t(image.width) * image.height);
  for (std::size_t i = 0; i < 3 * image.pixels.size(); ++i)
    image.pixels[i / 3][i % 3] = std::min(floats.get()[i], 1e6F);
  return image;
}

}  // namespace

Rgb Panorama::at(float x, float y, float z) const {
  const double across = (std::atan2(x, -z) / (2 * pi) + 1.5) * width - 0.5;
  const double down =
      std::clamp(std::acos(std::clamp(y, -1.F, 1.F)) / pi * height - 0.5, 0.0, height - 1.0);
  if (!std::isfinite(across + down)) return {};
  Rgb colour{};
  for (int corner = 0; corner < 4; ++corner) {
    const int column = int(across) + corner % 2;
    const int row = int(down) + corner / 2;
    const auto weight = float((1 - std::abs(across - column)) * (1 - std::abs(down - row)));
    const Rgb& pixel = pixels[std::size_t(std::min(row, height - 1)) * width + column % width];
    for (int c = 0; c < 3; ++c) colour[c] += weight * pixel[c];
  }
  return colour;
}

/// The light is the first two bands of its spherical harmonics (Ramamoorthi and Hanrahan, 2001).
Sky panorama_sky(const std::string& path) {
  const auto image = std::make_shared<const Panorama>(read_panorama(path));
  Eigen::Matrix<double, 3, 4> sums = Eigen::Matrix<double, 3, 4>::Zero();
  double total = 0;
  for (int row = 0; row < image->height; ++row) {
    const double polar = (row + 0.5) / image->height * pi;
    const double weight = std::sin(polar);
    for (int column = 0; column < image->width; ++column) {
      const double longitude = ((column + 0.5) / image->width - 0.5) * 2 * pi;
      const Eigen::RowVector4d bands(2 * weight * std::sin(longitude), 2 * std::cos(polar),
                                     -2 * weight * std::cos(longitude), 1);
      const scene::Vec3f pixel(image->pixels[std::size_t(row) * image->width + column].data());
      sums += weight * pixel.cast<double>() * bands;
      total += weight;
    }
  }
  const auto band = [&](int i) {
    return Rgb{float(sums(0, i) / total), float(sums(1, i) / total), float(sums(2, i) / total)};
  };
  return {band(3), {band(0), band(1), band(2)}, band(3), band(3), image};
}

}  // namespace render
