#pragma once

#include "render/live/shading.hpp"

namespace render {

/// The previews so far, as one picture with twice the samples along each side. A preview has true
/// samples for a quarter of its pixels. The others are carried over from where they were, and held
/// to the colours of the new samples round them, so that nothing stays that is gone (Karis, 2014).
class History {
 public:
  /// Where in its cell each sample of the next preview must lie, as for Projection.
  std::array<float, 2> next_place() const;

  /// `changed` is whether the scene or its light differs from that of the picture so far. It
  /// keeps `depths`, and leaves other memory in their place.
  void add(const Colours& colours, Plane<float>& depths, const Projection& projection, bool changed,
           base::Workers& workers);
  /// Begins again, from a finished picture.
  void restart(const Colours& colours, const Projection& projection, base::Workers& workers,
               Size size);

  const Colours& colours() const { return colours_; }
  Size size() const { return size_; }

 private:
  Colours colours_;
  Colours spare_;
  /// Those of the last preview, if `projection_` is that of a preview.
  Plane<float> depths_;
  bool has_depths_ = false;
  Size size_;
  Projection projection_;
  int count_ = 0;
};

/// Draws a picture at another size. Halving it takes the mean of four pixels.
void resample(const Colours& from, Size from_size, std::int32_t* to, int to_stride, Size to_size,
              base::Workers& workers);

}  // namespace render
