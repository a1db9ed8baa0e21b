#pragma once

#include <atomic>

#include "render/camera.hpp"
#include "scene/graph/primitive.hpp"

/// Cutting the shape graph to the screen: finding what a picture can show, at a cost that follows
/// the pixels and not the parts.
namespace render {

struct Detail {
  /// A subtree that spans fewer samples than this is drawn as one splat.
  float cutoff = 2.5F;
  /// About how many nodes may be looked at. Past that, subtrees are no longer opened.
  double budget = 8e7;
  /// Turns off splats and the test for hidden parts.
  bool every_part = false;
};

struct CutRequest {
  scene::PrimitivePtr root;
  Camera camera;
  /// In samples.
  Size size;
  Detail detail;
  bool textures = true;
};

/// A part that is left to OpenGL.
struct Instance {
  /// What goes into the vertex buffer.
  struct Attributes {
    std::array<float, 12> view_from_part;
    std::array<float, 4> colour;
    auto operator<=>(const Attributes&) const = default;
  };
  /// Instances that agree in this are drawn together.
  struct Kind {
    const scene::Primitive* primitive;
    /// Null for a plain colour.
    const scene::Material* material;
    std::uint32_t section;
    /// How finely a round shape or a large mesh has to be drawn; see meshes.hpp.
    std::uint8_t level;
    bool mirrored;
    bool painted;
    auto operator<=>(const Kind&) const = default;
  };
  Kind kind;
  Attributes attributes;
  float depth;
  bool transparent;
  auto operator<=>(const Instance&) const = default;
};

/// A layer of samples, each with the nearest small thing that covers it.
struct Splats {
  Size size;
  /// Samples from one row to the next. The bottom row is first.
  int stride = 0;
  /// In view space; `far_away` where there is nothing.
  std::unique_ptr<float[]> depths;
  /// sRGB. Alpha 0 marks a sample whose depth only hides what is behind it.
  std::unique_ptr<std::uint32_t[]> colours;
  /// In view space, as three bytes about 128, of any length and either sense.
  std::unique_ptr<std::uint32_t[]> normals;

  static constexpr float far_away = 1e30F;
};

/// Small things as a layer of samples, and large things as instances.
struct Cut {
  CutRequest request;
  Splats splats;
  /// Ordered by kind.
  std::vector<Instance> opaque;
  /// From back to front.
  std::vector<Instance> transparent;
  /// All that was found lies between these depths. Nothing was found if `nearest` is the larger.
  float nearest = 0;
  float furthest = 0;
  /// The columns and rows, as [from, to), outside which nothing was found.
  std::array<int, 4> extent{};
  bool has_splats = false;
  /// Whether the budget ran out.
  bool exhausted = false;
};

/// Fills `cut`, whose memory is used again, on all cores. Returns false if it was cancelled.
bool make_cut(const CutRequest& request, Cut& cut, const std::atomic<bool>* cancelled = nullptr);

}  // namespace render
