#pragma once

#include <algorithm>

/// The one rule for paint, which generators and receivers share. A layer turns a colour `c` into
/// `keep * c + add`, and `covers()` if it brings a colour or a material of its own.
namespace scene {

/// The two layers as one. The outermost layer that covers hides all below it, and the tints above
/// it mix into its colour.
template <class Layer>
Layer layered(const Layer& outer, Layer inner) {
  if (outer.covers()) return outer;
  inner.add = outer.keep * inner.add + outer.add;
  // However many tints pile up, they never round to a layer that covers.
  if (inner.keep != 0) inner.keep = std::max(outer.keep * inner.keep, 1e-15F);
  return inner;
}

/// The amount of the coat that stands for a layer. It is 1, and covers, only if nothing is kept.
inline float amount_of(float keep) { return keep == 0 ? 1 : 1 - std::max(keep, 1e-7F); }

}  // namespace scene
