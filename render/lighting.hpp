#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/geometry/math.hpp"

/// The light of a scene, which is fixed in the world and the same for every renderer.
namespace render {

/// Linear light, from 0.
using Rgb = std::array<float, 3>;

struct Sun {
  std::array<double, 3> towards{0, 1, 0};
  /// At 1, a white matt surface that faces it shows as 1. Black is no sun.
  Rgb colour{};
  /// Of its disc, in radians: how soft path-traced shadows are. At first that of the real sun.
  float radius = 0.0047F;

  bool shines() const { return colour != Rgb{}; }
  scene::Vec3 direction() const { return scene::Vec3(towards.data()).normalized(); }
  bool operator==(const Sun&) const = default;
};

/// A picture of all directions: longitude across, with -z in the middle, and the zenith on top.
struct Panorama {
  int width = 0;
  int height = 0;
  std::vector<Rgb> pixels;

  /// For a unit vector.
  Rgb at(float x, float y, float z) const;
};

struct Sky {
  /// A white matt surface with the normal n shows as `light + n · slope`.
  Rgb light{};
  std::array<Rgb, 3> slope{};
  /// What is seen of it.
  Rgb zenith{};
  Rgb horizon{};
  std::shared_ptr<const Panorama> panorama;
  /// A studio's walls: the two colours are the top and the bottom of the picture, wherever the
  /// camera looks, and a scene may replace them.
  bool is_backdrop = false;

  bool operator==(const Sky&) const = default;
};

/// The endless plane under the scene.
struct Ground {
  enum class Kind { none, shadow_only, matt };
  Kind kind = Kind::none;
  Rgb colour{};
  bool operator==(const Ground&) const = default;
};

/// What replaces every material but for its colour.
enum class Finish { own, matt, plastic, metal, glass };
enum class Tone { none, filmic };

/// Narkowicz's fit to the curve of ACES, for a number or for lanes of them.
template <class Light>
Light filmic(const Light& linear) {
  const Light a = linear * 0.6F;
  return a * (2.51F * a + 0.03F) / (a * (2.43F * a + 0.59F) + 0.14F);
}

struct Lighting {
  Sun sun;
  Sky sky;
  Ground ground;
  Finish finish = Finish::own;
  Tone tone = Tone::none;
  /// In stops.
  float exposure = 0;
};

inline constexpr std::array look_names{"studio", "daylight", "sunset", "night"};
inline constexpr std::array finish_names{"own", "matt", "plastic", "metal", "glass"};
inline constexpr std::array tone_names{"none", "filmic"};

/// What somebody has chosen: a look, and single things that differ from it.
struct LightChoices {
  /// An index into `look_names`.
  std::optional<int> look;
  std::optional<Sun> sun;
  std::optional<Sky> sky;
  std::optional<Ground> ground;
  std::optional<Finish> finish;
  std::optional<Tone> tone;
  std::optional<float> exposure;

  /// Only the user may name a file. A stream may not.
  enum class Files { allowed, refused };
  /// Returns false for a key that is not the name of a member, in any case. Throws
  /// std::invalid_argument with what was expected, and std::runtime_error for a bad panorama.
  bool set(std::string_view key, std::string_view value, Files files);
  /// These choices, with the others' wherever these are silent.
  LightChoices over(const LightChoices& others) const;
  Lighting lighting() const;

  bool operator==(const LightChoices&) const = default;
};

/// The same light from all round, which is also the background.
Sky even_sky(const Rgb& colour);
/// Reads a Radiance picture. Throws std::runtime_error.
Sky panorama_sky(const std::string& path);

}  // namespace render
