#pragma once

#include "scene/formats/gltf/library.hpp"

namespace scene::gltf {

/// What a node can hold of a transform.
struct Stance {
  Vec3 translation = Vec3::Zero();
  Eigen::Vector4d rotation{0, 0, 0, 1};
  Vec3 scale = Vec3::Ones();

  /// Keeps what the transform does to the y axis, so that a shear by wind becomes a lean. Where a
  /// scale of zero leaves the rotation open, it is that of `before`.
  static Stance of(const Affine& transform, const Stance& before);
  /// What that loses of a linear map, as a share of it.
  static double error_of(const Mat3& linear);
  /// As members of a node.
  std::string fields() const;
};

/// The one animation of a document, sampled at fixed times.
class Animation {
 public:
  explicit Animation(Library& library) : library_(library) {}

  /// Adds a channel for each property in which a sample differs from the node's own.
  void add(std::size_t node, const Stance& own, std::span<const float> times,
           std::span<const Stance> samples);
  /// Returns false if nothing moves.
  bool finish();

 private:
  template <class Value>
  void add(std::size_t node, const char* path, Value Stance::*member, const Stance& own,
           std::span<const float> times, std::span<const Stance> samples);

  Library& library_;
  json samplers_ = json::array();
  json channels_ = json::array();
  std::map<std::vector<float>, std::size_t> inputs_;
};

}  // namespace scene::gltf
