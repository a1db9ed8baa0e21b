#pragma once

#include "generators/kit/shapes.hpp"
#include "scene/graph/precision.hpp"

/// Putting placements into the wire's batches, which hold single precision.
namespace kit {

using PackedMatrix = Eigen::Matrix<float, 3, 4>;

inline PackedMatrix to_single(const Affine& transform) {
  PackedMatrix packed;
#pragma GCC unroll 12
  for (int i = 0; i < 12; ++i) packed.data()[i] = float(transform.data()[i]);
  return packed;
}

/// Writes `to_single(compose(outer, part.transform))` for each part, in the widest vectors that the
/// processor has.
void compose_to_single(const Affine& outer, std::span<const Placed> parts,
                       PackedMatrix* products) noexcept;

/// A createMany or a combMany, as shifts alone where that will do.
template <class Message>
Message packed(const std::string& name, const std::string& primitive,
               std::span<const PackedMatrix> matrices, std::span<const scene::Rgba> colours) {
  Message message{name, primitive, "affine"};
  const auto only_shifts = [](const PackedMatrix& m) { return m.leftCols<3>().isIdentity(0); };
  if (std::ranges::all_of(matrices, only_shifts)) {
    std::vector<scene::Vec3f> shifts;
    shifts.reserve(matrices.size());
    for (const PackedMatrix& matrix : matrices) shifts.emplace_back(matrix.col(3));
    message.layout = "shift";
    message.data = oni::Data::pack(shifts);
  } else {
    message.data = oni::Data::pack(matrices);
  }
  if (!colours.empty()) message.colours = oni::Data::pack(colours);
  return message;
}

/// Whether a batch whose origin is there holds the shape's place well enough.
inline bool fits_batch(const Shapes::Shape& shape, const Affine& transform, const Vec3& origin) {
  const double stretch =
      Eigen::Map<const Eigen::Array<double, 9, 1>>(transform.data()).abs().maxCoeff();
  const double distance = (transform.translation() - origin).cwiseAbs().maxCoeff() +
                          stretch * shape.anchor.cwiseAbs().maxCoeff();
  // What is out of all range is left for the receiver to refuse.
  return scene::fits_single_precision(distance, stretch * shape.size) ||
         !(distance < scene::max_coordinate && transform.matrix().allFinite());
}

/// A shape fits a batch at the origin if it lies no further out than this many times its stretch.
inline float sure_reach(const Shapes::Shape& shape) {
  return float(0.99 * scene::single_precision_reach * shape.size -
               shape.anchor.cwiseAbs().maxCoeff());
}

/// Defines one primitive of the members, and returns its name, which the next call uses again.
/// They have one shape, and either all a colour or no paint. Each cluster of them becomes a batch
/// with an origin in double precision; those that stand alone are placed one by one.
std::string define_clusters(Shapes& shapes, std::span<Placed> members, const oni::Sink& sink);

}  // namespace kit
