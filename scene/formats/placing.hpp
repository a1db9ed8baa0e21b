#pragma once

#include <unordered_map>

#include "scene/formats/writer.hpp"

// Where things stand in a file, and how exactly that has to be said. Private to this folder.
namespace scene {

/// The extension that picks the job's format.
std::string format_of(const ExportJob& job);
/// The turn that --up asks for.
Affine upright(const ExportJob& job);

/// Tells where single precision would move or bend parts.
class Precision {
 public:
  explicit Precision(Writer& writer);

  /// How many times the smallest part in it goes into its distance from the origin.
  double remoteness(const Placement& placement, const Vec3& origin = Vec3::Zero()) const;
  /// For text, where more digits cost little.
  bool needs_digits(const Placement& placement) const;
  /// For binary numbers: whether an error could show.
  bool needs_double(const Placement& placement, const Vec3& origin = Vec3::Zero()) const {
    return remoteness(placement, origin) > 65536;
  }

 private:
  double smallest_part(const Primitive& primitive) const;

  std::unordered_map<const Primitive*, double> smallest_;
};

/// As numbers(), but in double precision if `exact`.
template <class Derived>
std::string numbers(const Eigen::DenseBase<Derived>& values, std::string_view separator,
                    bool exact) {
  if (!exact) return numbers(values, separator);
  const auto plain = values.template cast<double>().eval();
  std::string text;
  for (const double number : std::span(plain.data(), plain.size()))
    text += fmt::format("{}{:.15g}", text.empty() ? "" : separator, number + 0.0);
  return text;
}

/// A part's mesh, seen from the world.
class PlacedMesh {
 public:
  explicit PlacedMesh(const Placement& part)
      : mesh(*part.primitive->mesh()),
        world_from_part_(part.transform),
        mirrored_(part.transform.linear().determinant() < 0),
        normal_map_(cofactors(part.transform.linear()) * (mirrored_ ? -1 : 1)) {}

  Vec3 position(std::size_t i) const {
    return world_from_part_ * mesh.positions[i].cast<double>().eval();
  }
  Vec3f normal(const Vec3& own) const {
    return (normal_map_ * own).stableNormalized().cast<float>();
  }
  /// A mirror would turn the faces inside out.
  Triangle wound(const Triangle& t) const { return mirrored_ ? Triangle{t[0], t[2], t[1]} : t; }

  const Mesh& mesh;

 private:
  Affine world_from_part_;
  bool mirrored_;
  Mat3 normal_map_;
};

}  // namespace scene
