#include "render/live/dust.hpp"

namespace render {

using scene::Vec3f;

Dust::Dust(const scene::Primitive& batch) : origin(batch.summary().box.min()) {
  constexpr float most = 65535;
  const scene::Hierarchy& hierarchy = batch.hierarchy();
  const scene::Batch& members = *batch.batch();
  const scene::Box& box = members.primitive->summary().box;
  const Vec3f centre = box.center().cast<float>();
  const Vec3f sizes = box.sizes().cast<float>();
  const Vec3f area = members.primitive->summary().area.cast<float>();
  const std::size_t count = hierarchy.order.size();
  unit = std::max(batch.summary().box.sizes().maxCoeff(), 1e-30) / most;
  blocks.resize((count + 7) / 8);
  const Vec3f offset = -origin.cast<float>();
  const auto scale = float(1 / unit);
  Eigen::Matrix3f linear = Eigen::Matrix3f::Identity();
  for (std::size_t i = 0; i < count; ++i) {
    const auto numbers_of = [&](std::size_t n) {
      return &members.numbers[hierarchy.order[n] * members.stride];
    };
    __builtin_prefetch(numbers_of(std::min(i + 16, count - 1)));
    const float* numbers = numbers_of(i);
    if (members.stride == 12) linear = Eigen::Map<const Eigen::Matrix3f>(numbers);
    const Vec3f place = (Vec3f(numbers + members.stride - 3) + offset + linear * centre) * scale;
    for (int axis = 0; axis < 3; ++axis)
      blocks[i / 8].places[axis][i % 8] = std::uint16_t(std::clamp(place[axis] + 0.5F, 0.F, most));
    const Vec3f lengths =
        Vec3f(linear.col(0).norm(), linear.col(1).norm(), linear.col(2).norm()) * scale;
    const Vec3f faces(lengths.y() * lengths.z(), lengths.z() * lengths.x(),
                      lengths.x() * lengths.y());
    const float side = std::max(std::sqrt(faces.cwiseProduct(area).norm()),
                                lengths.cwiseProduct(sizes).maxCoeff() * 0.6F);
    blocks[i / 8].sides[i % 8] = std::uint16_t(std::min(most, side + 1));
  }
  ranges.resize(hierarchy.clusters.size());
  // A cluster comes before those within it.
  for (std::size_t i = ranges.size(); i-- > 0;) {
    const auto& cluster = hierarchy.clusters[i];
    const std::uint32_t end = cluster.first + cluster.count;
    ranges[i] = cluster.leaf ? std::array{cluster.first, end}
                             : std::array{ranges[cluster.first][0], ranges[end - 1][1]};
  }
}

}  // namespace render
