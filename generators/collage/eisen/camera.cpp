#include "generators/collage/eisen/camera.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "scene/geometry/decompose.hpp"

namespace collage::eisen {
namespace {

std::vector<double> numbers_in(const grammars::Node& value) {
  const std::string_view text =
      value.kind == "LIST" ? value.text.substr(1, value.text.size() - 2) : value.text;
  return base::to_numbers(text).value_or(std::vector<double>());
}

std::string with_commas(const scene::Vec3& v) {
  return fmt::format("{},{},{}", v.x(), v.y(), v.z());
}

}  // namespace

bool CameraSettings::read(const std::string& key, const grammars::Node& value) {
  const std::vector<double> numbers = numbers_in(value);
  const auto expect = [&](bool met, const char* what) {
    if (!met) base::tell(value.location.warning(fmt::format("ignored, expected {}", what)));
    placed_ = placed_ || met;
    return met;
  };
  const double one = numbers.size() == 1 ? numbers[0] : 0;
  if (key == "rotation") {
    if (numbers.size() != 9) value.fail("expected 9 numbers in square brackets");
    rotation_ = scene::Mat3(numbers.data()).transpose();
  } else if (key == "translation" || key == "pivot") {
    if (expect(numbers.size() == 3, "3 numbers in square brackets"))
      (key == "pivot" ? pivot_ : translation_) = scene::Vec3(numbers.data());
  } else if (key == "scale") {
    if (expect(one > 0, "a number above 0")) scale_ = one;
  } else if (key == "perspective-angle") {
    if (expect(one > 0 && one < 180, "an angle between 0 and 180")) angle_ = one;
  } else {
    return false;
  }
  return true;
}

void CameraSettings::wish_in(oni::View& view) const {
  const scene::Mat3 rotation = rotation_.value_or(scene::Mat3::Identity());
  if (rotation_) view.towards_eye = {rotation(2, 0), rotation(2, 1), rotation(2, 2)};
  if (rotation_ || placed_) view.wishes.push_back("up=" + with_commas(rotation.row(1)));
  if (!placed_) return;
  const scene::Mat3 world_from_seen =
      scene::invertible(scene::Affine(rotation)).linear().inverse() / scale_;
  const scene::Vec3 eye = pivot_ - world_from_seen * translation_;
  // The target is as deep as the pivot, so that orbiting turns about what is looked at.
  const double depth = translation_.z() < 0 ? -translation_.z() : 20;
  const scene::Vec3 target = eye - world_from_seen.col(2) * depth;
  view.wishes.push_back(fmt::format("camera={},{}", with_commas(eye), with_commas(target)));
  view.wishes.push_back(fmt::format("fov={}", angle_));
}

}  // namespace collage::eisen
