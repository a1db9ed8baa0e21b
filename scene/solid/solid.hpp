#pragma once

#include "scene/formats/export.hpp"
#include "scene/solid/surface.hpp"

namespace scene::solid {

struct Cast {
  /// One mesh at the size that the options ask for. Turned z up, its box starts at the origin.
  PrimitivePtr root;
  /// For the user: how many pieces it has, and how exact it is.
  std::string summary;
};

/// Joins a scene into closed surfaces, for --solid. `triangle_bytes` is what the file takes for
/// one.
Cast cast(const Primitive& scene, const ExportOptions& options, double triangle_bytes,
          const Progress& progress);

/// Throws the error for a solid that passes --max-size.
[[noreturn]] void refuse_size(double bytes, const ExportOptions& options);

}  // namespace scene::solid
