#include "generators/terrain/landscape.hpp"

namespace terrain {

using scene::Vec3;

double Plain::share_at(const Vec3& point) const {
  const double beyond = (Eigen::Vector2d(point.x(), point.z()) - centre).norm() / radius - 1;
  const double near = std::clamp(1 - beyond / 0.8, 0.0, 1.0);
  return near * near * (3 - 2 * near);
}

Surface::Surface(const Landscape& landscape, int depth, kit::Random random)
    : landscape_(landscape), side_(1 << depth), offsets_(std::size_t(side_ + 1) * (side_ + 1)) {
  double amplitude = 0.6;
  for (int level = 1; level <= depth; ++level, amplitude *= landscape.roughness) {
    const int half = side_ >> level;
    for (int j = 0; j <= 1 << level; ++j) {
      const kit::Random row = random.at(level).at(j);
      for (int i = 0; i + j <= 1 << level; ++i) {
        // The parities tell which of the three kinds of edge this is the middle of.
        const int di = i % 2 * half;
        const int dj = j % 2 * (i % 2 == 0 ? half : -half);
        if (di == 0 && dj == 0) continue;
        const float mean = (offsets_[index(i * half - di, j * half - dj)] +
                            offsets_[index(i * half + di, j * half + dj)]) /
                           2;
        // An island's first displacements would only tilt it.
        const double reach = landscape.island && level <= 2
                                 ? amplitude / (4 - level)
                                 : amplitude * (landscape.island ? 2.4 : 1);
        offsets_[index(i * half, j * half)] = mean + float(reach * row.at(i).uniform(-1, 1));
      }
    }
  }
}

Vec3 Surface::point(int i, int j) const {
  const Vec3 weights = Vec3(side_ - i - j, i, j) / side_;
  Eigen::Vector2d place(std::sqrt(0.75) * (weights[1] - weights[0]), 0.5 - 1.5 * weights[2]);
  double height = 0.35 + offsets_[index(i, j)];
  if (landscape_.island) {
    const double out = 1 - 3 * weights.minCoeff();
    // A smooth measure of the way out to the rim, so that the triangle leaves no creases.
    const double inland = std::min(1.0, 27 * weights.prod());
    const double radius = std::sqrt(1 - inland) * 0.75 + out * out * out * out * 0.25;
    place = place.normalized() * radius;
    const double dome = (1 - radius * radius) * (1 - radius * radius);
    height =
        std::max(0.0, 0.66 * dome * (1 - 0.8 * radius) + 0.12 * (1 - radius) +
                          offsets_[index(i, j)] * std::min(1.0, 0.3 * (1 - radius) + 1.2 * dome));
  }
  Vec3 point(place.x() * landscape_.size / 2, height * landscape_.height,
             place.y() * landscape_.size / 2);
  for (const Plain& plain : landscape_.plains)
    point.y() = std::lerp(point.y(), plain.height * landscape_.height, plain.share_at(point));
  return point;
}

Vec3 Surface::normal(int i, int j) const {
  const auto near = [&](int di, int dj) {
    const bool inside = i + di >= 0 && j + dj >= 0 && i + di + j + dj <= side_;
    return inside ? point(i + di, j + dj) : point(i, j);
  };
  const Vec3 along = near(1, 0) - near(-1, 0);
  const Vec3 across = near(0, 1) - near(0, -1);
  const Vec3 product = along.cross(across);
  return product.y() > 0 ? product.normalized() : Vec3::UnitY();
}

}  // namespace terrain
