#pragma once

#include <map>

#include "generators/lsystem/cpfg/curves.hpp"
#include "generators/lsystem/cpfg/surface.hpp"
#include "scene/graph/image.hpp"

namespace lsystem::cpfg {

/// What a .v file says, with all the files that it names. What only concerns cpfg's own window and
/// lights is passed over.
struct View {
  struct Tropism {
    scene::Vec3 towards = scene::Vec3::UnitY();
    /// The angle to `towards` that the heading seeks, in degrees.
    double angle = 0;
    double elasticity = 0;
    double step = 0;
    /// A torque rolls the turtle instead.
    bool torque = false;
  };
  struct Texture {
    std::optional<scene::Image> image;
    double ratio = 1;
    /// Whether it hides the colour, or is multiplied by it.
    bool decal = false;
  };

  View() = default;
  explicit View(const std::filesystem::path& path);

  double angle = 45;
  double colour = 128;
  double colour_step = 1;
  double width = 1;
  double width_step = 0;
  double scale = 1;
  double scale_factor = 1;
  bool draws_past_cuts = true;
  /// Whether widths are in pixels, and not in the turtle's units.
  bool in_pixels = true;
  bool tapered = true;
  bool twists = false;
  bool transparent = true;
  int sides = 8;
  /// How far up its ramp in a colour map a surface lies: in the shade, and more when it is lit.
  double surface_ambient = 0.15;
  double surface_diffuse = 0.85;
  /// The old kind of tropism.
  scene::Vec3 pull = scene::Vec3::UnitY();
  double elasticity = 0;
  double elasticity_step = 0;
  std::vector<Tropism> tropisms;
  scene::Vec3 eye = scene::Vec3::UnitZ();
  scene::Vec3 target = scene::Vec3::Zero();

  std::vector<Function> functions;
  /// The names in function sets, with their numbers.
  std::map<std::string, std::string> macros;
  std::vector<Spline> curves;
  /// As Ring::outline takes them.
  std::map<double, std::vector<Eigen::Vector2d>> contours;
  std::map<char32_t, Surface> surfaces;
  std::map<char32_t, double> surface_textures;
  std::vector<Texture> textures;
};

/// A colour map or a file of materials.
struct Palette {
  /// Browns and greens, for a model that has neither.
  Palette();
  Palette(const std::filesystem::path& path, bool transparent);

  /// An index out of range takes the nearest.
  const scene::Colour& operator[](double index) const {
    return colours[std::size_t(index > 0 ? std::min(index, 255.0) : 0)];
  }

  std::array<scene::Colour, 256> colours;
  std::optional<scene::Rgba> background;
  /// Whether it is a colour map, which has ramps of 64 from dark to light.
  bool has_ramps = false;
};

}  // namespace lsystem::cpfg
