#pragma once

#include <memory>
#include <mutex>

#include "render/camera.hpp"

/// What is seen at each sample of a picture, before any light falls on it.
namespace render {

/// How view space falls on a grid of samples. That space has x to the right, y down and z into
/// the picture, and the sample (i, j) looks along x/z = (i - middle_x) / focal_x.
struct Lens {
  Size size;
  float focal_x = 1;
  float focal_y = 1;
  float middle_x = 0;
  float middle_y = 0;
  /// Then it looks along z, at x = (i - middle_x) / focal_x.
  bool parallel = false;
  /// What lies outside these depths is not drawn.
  float nearest = -1e30F;
  float furthest = 1e30F;
};

/// A camera's view space and lens. Each sample lies at `place` in its cell, from 0 to 1.
struct Projection {
  Projection() = default;
  Projection(const Camera& camera, double aspect, Size samples,
             std::array<float, 2> place = {0.5F, 0.5F});

  Affine view_from_world = Affine::Identity();
  Lens lens;
};

/// Rows of values, top first, with room to read and write a little past every edge.
template <class Value>
class Plane {
 public:
  static constexpr int margin = 8;

  /// Keeps the memory if it is large enough. The values are left as they happen to be.
  void resize(Size size) {
    stride_ = size.width + margin;
    count_ = std::size_t(stride_) * (size.height + 4) + std::size_t{2} * margin;
    if (count_ <= capacity_) return;
    values_.reset();
    capacity_ = 0;
    values_ = std::make_unique_for_overwrite<Value[]>(count_);
    capacity_ = count_;
  }
  /// The margins too.
  void fill(Value value) { std::fill_n(values_.get(), count_, value); }
  int stride() const { return stride_; }
  Value* at(int x, int y) const { return &values_[std::ptrdiff_t(y + 1) * stride_ + x + margin]; }

 private:
  std::unique_ptr<Value[]> values_;
  std::size_t capacity_ = 0;
  std::size_t count_ = 0;
  int stride_ = 0;
};

/// One surface for each sample.
struct Layer {
  static constexpr float far_away = 1e30F;

  void resize(Size wanted, bool depth_only = false);

  Size size;
  /// `far_away` where there is nothing, and then the other two mean nothing.
  Plane<float> depths;
  /// sRGB in the low three bytes. The fourth is an index into Glosses, or in a veil its alpha.
  Plane<std::int32_t> colours;
  /// In view space, as three times ten bits about 512, of any length.
  Plane<std::int32_t> normals;
};

struct Surfaces {
  Layer opaque;
  /// All that is translucent and in front of it, blended, at the depth of the nearest.
  Layer veil;
  /// Whether each tile has any veil. Where it has none, that layer is not written.
  std::vector<char> veiled;
  Size tile_size;

  int tiles_across() const { return (opaque.size.width + tile_size.width - 1) / tile_size.width; }
  bool is_veiled(int x, int y) const {
    return veiled[y / tile_size.height * tiles_across() + x / tile_size.width] != 0;
  }
};

/// What a material has beside its colour, in linear light.
struct Gloss {
  std::array<float, 3> specular;
  float shininess;
  std::array<float, 3> emissive;
  /// 1 if `ambient` replaces the colour in the light of the sky, else 0.
  float has_ambient;
  std::array<float, 3> ambient;
  /// From 0 to 1: how much of it mirrors the sky in its own colour.
  float mirror = 0;
  /// It gives off so many times its colour.
  float glow = 0;

  explicit Gloss(const scene::Material& material = {});
  bool operator==(const Gloss&) const = default;
};

/// Numbers the glosses of a scene, so that a sample can name its own in a byte. The plain one is 0.
class Glosses {
 public:
  /// Any thread may call it. Once all numbers are taken, it gives that of the most similar.
  int index_of(const scene::Material& material);
  const Gloss& operator[](int index) const { return entries_[index]; }
  bool is_full() const { return count_ == entries_.size(); }
  void clear() { count_ = 1; }

 private:
  std::mutex mutex_;
  std::array<Gloss, 256> entries_;
  std::size_t count_ = 1;
};

}  // namespace render
