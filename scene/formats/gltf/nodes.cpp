#include "scene/formats/gltf/nodes.hpp"

#include "scene/formats/gltf/library.hpp"
#include "scene/formats/placing.hpp"
#include "scene/geometry/decompose.hpp"

namespace scene::gltf {

std::size_t Nodes::add(std::string_view fields, const Numbers& children) {
  out_.print("{}{{{}", is_root_.empty() ? "\"nodes\":[\n" : ",\n", fields);
  if (!children.empty()) out_.print(R"(,"children":{})", text_of(children));
  out_.write("}");
  for (const std::size_t child : children) is_root_[child] = false;
  is_root_.push_back(true);
  return is_root_.size() - 1;
}

std::size_t Nodes::place(std::string content, const Affine& transform, bool exact,
                         const std::string& name, const Numbers& children) {
  const ScaleFactors factors = factor_scale(transform.linear());
  if (!content.empty()) content.insert(0, ",");
  Numbers inner = children;
  if (factors.inner) {
    inner = {
        add(fmt::format(R"("rotation":[{}]{})", numbers(quaternion(*factors.inner), ",", exact),
                        std::exchange(content, {})),
            children)};
  }
  if (!name.empty()) content += R"(,"name":)" + text_of(name);
  return add(fmt::format(R"("translation":[{}],"rotation":[{}],"scale":[{}]{})",
                         numbers(transform.translation(), ",", exact),
                         numbers(quaternion(factors.rotation), ",", exact),
                         numbers(factors.scale, ",", exact), content),
             inner);
}

Nodes::Numbers Nodes::roots_of_piece(std::size_t piece) const {
  Numbers roots;
  for (std::size_t i = piece_ends_[piece]; i < piece_ends_[piece + 1]; ++i) {
    if (is_root_[i]) roots.push_back(i);
  }
  return roots;
}

void Nodes::finish() {
  if (is_root_.empty()) return;
  out_.write(R"(],"scene":0,"scenes":[{"nodes":[)");
  std::string_view separator;
  for (std::size_t i = 0; i < is_root_.size(); ++i) {
    if (is_root_[i]) out_.print("{}{}", std::exchange(separator, ","), i);
  }
  out_.write("]}],\n");
}

}  // namespace scene::gltf
