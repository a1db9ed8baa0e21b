#include "scene/formats/placing.hpp"

#include "grammars/source.hpp"
#include "scene/graph/precision.hpp"

namespace scene {

std::string format_of(const ExportJob& job) {
  return job.format.empty() ? grammars::extension_of(job.path) : job.format;
}

Affine upright(const ExportJob& job) {
  const std::string format = format_of(job);
  const bool asked = job.options.up == "z" || (job.options.solid && job.options.up.empty());
  const bool z_up = format == ".3mf" || (asked && format != ".svg");
  return z_up ? rotation(Vec3::UnitX(), 90 * degree) : Affine::Identity();
}

double Precision::smallest_part(const Primitive& primitive) const {
  if (primitive.empty()) return INFINITY;
  return primitive.mesh() ? primitive.summary().box.sizes().maxCoeff() : smallest_.at(&primitive);
}

/// Parts without any size do not count.
Precision::Precision(Writer& writer) {
  for (const Primitive* primitive : bottom_up({writer.root.get()})) {
    if (primitive->mesh()) continue;
    double least = INFINITY;
    for (std::size_t i = 0; i < primitive->size(); ++i) {
      const Placement child = primitive->child(i);
      const double size =
          smallest_part(*child.primitive) * child.transform.linear().cwiseAbs().maxCoeff();
      if (size > 0) least = std::min(least, size);
    }
    smallest_[primitive] = least;
    writer.progress(0);
  }
}

double Precision::remoteness(const Placement& placement, const Vec3& origin) const {
  if (placement.primitive->empty()) return 0;
  const Box& box = placement.primitive->summary().box;
  const double stretch = placement.transform.linear().cwiseAbs().maxCoeff();
  const double distance = (placement.transform.translation() - origin).cwiseAbs().maxCoeff() +
                          stretch * box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
  const double size = stretch * smallest_part(*placement.primitive);
  return size > 0 ? distance / size : 0;
}

bool Precision::needs_digits(const Placement& placement) const {
  return !fits_single_precision(remoteness(placement), 1);
}

}  // namespace scene
