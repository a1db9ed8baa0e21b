// The curved parts of an algebra.
#include "base/text.hpp"
#include "generators/collage/algebra.hpp"
#include "generators/kit/sheets.hpp"

namespace collage {

kit::Placed read_curved(const grammars::Node& part, const grammars::Scope& scope,
                        kit::Shapes& shapes) {
  if (base::lower(part.at("NAME").text) == "limb") {
    const auto v =
        evaluate_arguments(part, scope, {4}, "limb{bottom radius, top radius, length, degrees}");
    if (std::min({v[0], v[1], v[2]}) < 0) part.fail("expected sizes that are not negative");
    return {shapes.mesh(kit::limb_mesh(v[0], v[1], v[2], v[3]))};
  }
  const auto v = evaluate_arguments(part, scope, {3}, "leaf{width, length, degrees}");
  if (!(v[0] > 0 && v[1] > 0)) part.fail("expected a width and a length above 0");
  return {shapes.mesh(kit::blade_mesh(v[2], v[0] / v[1])),
          scene::scaling(scene::Vec3::Constant(v[1]))};
}

}  // namespace collage
