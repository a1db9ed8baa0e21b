#pragma once

#include "scene/formats/writer.hpp"

namespace scene::gltf {

/// Writes the nodes as they come, since they may be too many to hold. A node holds no shear, so
/// what is sheared is a node within a node.
class Nodes {
 public:
  using Numbers = std::vector<std::size_t>;

  explicit Nodes(base::AtomicFile& out) : out_(out) {}

  /// These return the node's number. It is a root until a later node adopts it.
  std::size_t add(std::string_view fields, const Numbers& children = {});
  std::size_t place(std::string content, const Affine& transform, bool exact,
                    const std::string& name = "", const Numbers& children = {});
  void place(std::size_t mesh, const Affine& transform, bool exact, const std::string& name = "") {
    place(fmt::format(R"("mesh":{})", mesh), transform, exact, name);
  }

  /// Ends the nodes of one child of the writer's root.
  void end_piece() { piece_ends_.push_back(is_root_.size()); }
  Numbers roots_of_piece(std::size_t piece) const;
  void finish();

 private:
  base::AtomicFile& out_;
  std::vector<bool> is_root_;
  Numbers piece_ends_{0};
};

inline Eigen::Vector4d quaternion(const Mat3& rotation) {
  return Eigen::Quaterniond(rotation).normalized().coeffs();
}

}  // namespace scene::gltf
