#include "scene/solid/solid.hpp"

#include <fmt/core.h>

#include "scene/graph/bounds.hpp"
#include "scene/solid/cells.hpp"
#include "scene/solid/lattice.hpp"

namespace scene::solid {
namespace {

/// Two lines of a usual nozzle, in millimetres.
constexpr double usual_thickness = 0.8;
/// In cells. Anything thinner could slip between the grid's points.
constexpr double least_thickness = 2;
/// As a share of the longest side: some tens of steps of single precision.
constexpr double pinch_gap = 4e-6;

/// Moves the surface to the corner, and makes its longest side `size` long.
void stand(Surface& surface, std::optional<double> size, double scale) {
  Box box;
  for (const Vec3f& point : surface.points) box.extend(point.cast<double>());
  if (size) scale = *size / box.sizes().maxCoeff();
  const Vec3 corner(box.min().x(), box.min().y(), box.max().z());
  for (Vec3f& point : surface.points)
    point = ((point.cast<double>() - corner) * scale).cast<float>();
}

}  // namespace

void refuse_size(double bytes, const ExportOptions& options) {
  throw std::runtime_error(fmt::format(
      "the solid would take about {:.3g} MB, and the limit is {:g} MB; lift it with --max-size MB, "
      "or use a smaller depth or --resolution",
      bytes / 1e6, options.max_megabytes));
}

Cast cast(const Primitive& scene, const ExportOptions& options, double triangle_bytes,
          const Progress& progress) {
  const Box box = scene.empty() ? Box(Vec3::Zero()) : tight_box(scene, 1e-5, 1'000'000);
  const double own_length = box.sizes().maxCoeff();
  if (own_length == 0) throw std::runtime_error("the scene has no parts to make a solid of");
  const double longest = options.size.value_or(own_length * options.scale);
  if (options.thickness > longest / 2) {
    throw base::UsageError(
        fmt::format("--thickness {:g} is too much for a model that is {:.3g} mm long; see --size",
                    *options.thickness, longest));
  }
  // With --size, what thickening adds at both ends must fit too.
  const auto inner = [&](double thickness) { return longest - (options.size ? thickness : 0); };
  const auto fitted = [&](double length, double margin) {
    return Placement{&scene, translation(Vec3::Constant(margin)) *
                                 scaling(Vec3::Constant(length / own_length)) *
                                 translation(-box.min())};
  };

  const auto expect = [&](double triangles) {
    if (triangles * triangle_bytes > options.max_megabytes * 1e6)
      refuse_size(triangles * triangle_bytes, options);
  };
  std::string method = "exact";
  std::optional<Surface> surface =
      join_boxes(fitted(longest, 0), longest, options.thickness.value_or(0), expect,
                 [&](double fraction) { progress(0.6 * fraction); });
  if (surface) {
    make_manifold(*surface, pinch_gap * longest);
    stand(*surface, options.size, 1);
  } else {
    double thickness = options.thickness.value_or(
        options.size ? std::min(usual_thickness, longest / 25) : longest / 100);
    const int resolution = options.resolution.value_or(
        int(std::clamp(std::round(2.5 * longest / thickness), 200.0, 600.0)));
    const double cell = longest / resolution;
    thickness = std::max(thickness, least_thickness * cell);
    // The margin keeps level faces off the grid's points.
    const Placement root = fitted(inner(thickness) / cell, 0.37);
    surface = join_in_cells(root, transformed(box, root.transform), thickness / cell,
                            [&](double fraction) { progress(0.8 * fraction); });
    make_manifold(*surface, pinch_gap * resolution);
    keep_outsides(*surface, 0.5, [&](double fraction) { progress(0.9 + 0.1 * fraction); });
    if (surface->triangles.empty())
      throw std::runtime_error("nothing of the scene fills a cell; try a larger --thickness");
    stand(*surface, options.size, cell);
    method = fmt::format("in cells of {:.3g} mm (--resolution {}), with --thickness {:.3g}", cell,
                         resolution, thickness);
  }
  const std::size_t pieces = count_pieces(*surface);
  return {make_primitive("solid", to_mesh(std::move(*surface))),
          fmt::format("{}, {}", pieces == 1 ? "1 piece" : fmt::format("{} separate pieces", pieces),
                      method)};
}

}  // namespace scene::solid
