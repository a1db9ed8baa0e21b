#include "scene/formats/gltf/track.hpp"

#include "scene/formats/gltf/nodes.hpp"
#include "scene/formats/placing.hpp"

namespace scene::gltf {
namespace {

Mat3 matrix_of(const Stance& stance) {
  return Eigen::Quaterniond(stance.rotation.data()).toRotationMatrix();
}

/// The first of the directions that is not next to nothing, made one unit long.
Vec3 first_direction(std::initializer_list<Vec3> directions) {
  for (const Vec3& direction : directions) {
    if (direction.norm() > 1e-9) return direction.normalized();
  }
  return Vec3::UnitX();
}

}  // namespace

Stance Stance::of(const Affine& transform, const Stance& before) {
  const Mat3 old = matrix_of(before);
  const Mat3 given = transform.linear() / std::max(transform.linear().norm(), 1e-300);
  const Vec3 y = first_direction({given.col(1), given.col(2).cross(given.col(0)), old.col(1)});
  const Vec3 z = first_direction({given.col(0).cross(y), given.col(2) - y * y.dot(given.col(2)),
                                  old.col(0).cross(y), y.unitOrthogonal()});
  Mat3 axes;
  axes << y.cross(z), y, z;
  const Eigen::Vector4d turn = quaternion(axes);
  // Of the two quaternions of a rotation, the nearer is reached the short way round.
  return {transform.translation(), turn * (turn.dot(before.rotation) < 0 ? -1 : 1),
          (axes.transpose() * transform.linear()).diagonal()};
}

double Stance::error_of(const Mat3& linear) {
  Affine transform = Affine::Identity();
  transform.linear() = linear;
  const Stance held = of(transform, {});
  return (matrix_of(held) * held.scale.asDiagonal() - linear).norm() /
         std::max(linear.norm(), 1e-300);
}

std::string Stance::fields() const {
  return fmt::format(R"("translation":[{}],"rotation":[{}],"scale":[{}])",
                     numbers(translation, ",", true), numbers(rotation, ",", true),
                     numbers(scale, ",", true));
}

template <class Value>
void Animation::add(std::size_t node, const char* path, Value Stance::*member, const Stance& own,
                    std::span<const float> times, std::span<const Stance> samples) {
  const auto same = [&](const Stance& a, const Stance& b) {
    return (a.*member - b.*member).norm() <= 1e-9 * (a.*member).norm();
  };
  if (std::ranges::all_of(samples, [&](const Stance& one) { return same(one, own); })) return;
  std::vector<float> kept_times;
  std::vector<float> values;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i > 0 && i + 1 < samples.size() && same(samples[i], samples[i - 1]) &&
        same(samples[i], samples[i + 1]))
      continue;
    kept_times.push_back(times[i]);
    for (const double number : samples[i].*member) values.push_back(float(number));
  }
  const auto [input, is_new] = inputs_.try_emplace(kept_times);
  if (is_new) input->second = library_.times(kept_times);
  channels_.push_back(
      {{"sampler", samplers_.size()}, {"target", {{"node", node}, {"path", path}}}});
  samplers_.push_back({{"input", input->second},
                       {"output", library_.floats(values, Value::SizeAtCompileTime, false)}});
}

void Animation::add(std::size_t node, const Stance& own, std::span<const float> times,
                    std::span<const Stance> samples) {
  add(node, "translation", &Stance::translation, own, times, samples);
  add(node, "rotation", &Stance::rotation, own, times, samples);
  add(node, "scale", &Stance::scale, own, times, samples);
}

bool Animation::finish() {
  if (channels_.empty()) return false;
  library_.append("animations",
                  {{"name", "behaviours"}, {"samplers", samplers_}, {"channels", channels_}});
  return true;
}

}  // namespace scene::gltf
