#pragma once

#include "generators/lsystem/cpfg/derivation.hpp"
#include "generators/lsystem/cpfg/painter.hpp"

namespace lsystem::cpfg {

/// cpfg's turtle, for one reading of a word. The x, y and z of its frame are its left, its heading
/// and its up.
class Turtle {
 public:
  /// `liner` draws its lines, and `painter` all else; either may be null. `warn` is told of what
  /// cannot be drawn.
  Turtle(const View& view, Painter* painter, Painter* liner,
         std::function<void(const std::string&)> warn);

  /// A command such as `@Gs` comes a character at a time.
  void read(const Word::Module& module, std::span<float> answer);
  void finish();

  /// The `F` and `G` so far.
  double strokes() const { return strokes_; }
  /// Round its places, its balls, its tubes and the control points of its surfaces.
  const scene::Box& bounds() const { return bounds_; }

 private:
  using Module = Word::Module;
  /// A bracket saves this, and the extras.
  struct State {
    scene::Affine frame;
    double width;
    double colour;
    double elasticity;
    double scale = 1;
    double texture = 0;
    /// In a saved state: the extras up to its own.
    std::size_t extras = 0;
  };
  /// Few branches change them, so they are copied only for those.
  struct Extras {
    std::vector<double> elasticities;
    /// The last ring of a tube, and how the next will be.
    std::optional<Ring> last_ring;
    Ring next_ring;
    Span span;
  };
  /// It is drawn once it is known whether a width follows.
  struct Stroke {
    scene::Affine frame;
    double length;
    double width;
    double colour;
  };

  void act(const Module& module);
  void act_on_command(std::string_view name, const Module& module, std::span<float> answer);
  void act_on_tube(char letter, const Module& module);
  void act_on_tropism(char letter, const Module& module);
  void move(const Module& module);
  void bend_towards_tropisms();
  void place_surface(char32_t letter, const Module& module);
  void place_round(char letter, double diameter);
  Extras& own_extras();
  /// Keeps up as near to the given direction as it can.
  void head(const scene::Vec3& heading, const scene::Vec3& up);
  void end_stroke(double width);

  const View& view_;
  Painter* painter_;
  Painter* liner_;
  std::function<void(const std::string&)> warn_;
  State now_;
  std::vector<State> saved_;
  std::vector<Extras> extras_{1};
  /// The scales outside the sub-L-systems that it is in.
  std::vector<double> outer_scales_;
  std::string command_;
  std::optional<Stroke> stroke_;
  double strokes_ = 0;
  scene::Box bounds_{scene::Vec3::Zero()};
};

}  // namespace lsystem::cpfg
