#pragma once

#include "generators/lsystem/cpfg/derivation.hpp"
#include "generators/lsystem/cpfg/painter.hpp"

namespace lsystem::cpfg {

/// cpfg's turtle, for one reading of a word. The x, y and z of its frame are its left, its heading
/// and its up.
class Turtle {
 public:
  /// Without a painter it only moves. `warn` is told of what cannot be drawn.
  Turtle(const View& view, Painter* painter, std::function<void(const std::string&)> warn);

  /// A command such as `@Gs` comes a character at a time.
  void read(const Word::Module& module, std::span<float> answer);
  void finish();

  /// The `F` and `G` so far.
  double strokes() const { return strokes_; }
  /// Round its places, its balls, its tubes and the control points of its surfaces.
  const scene::Box& bounds() const { return bounds_; }

 private:
  using Module = Word::Module;
  /// All that a bracket saves.
  struct State {
    scene::Affine frame;
    double width;
    double colour;
    double elasticity;
    std::vector<double> elasticities;
    double scale = 1;
    double texture = 0;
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
  /// Turns one axis of the frame towards another.
  void turn(int axis, int towards, double radians);
  /// Keeps up as near to the given direction as it can.
  void head(const scene::Vec3& heading, const scene::Vec3& up);
  void end_stroke(double width);

  const View& view_;
  Painter* painter_;
  std::function<void(const std::string&)> warn_;
  State now_;
  std::vector<State> saved_;
  /// The scales outside the sub-L-systems that it is in.
  std::vector<double> outer_scales_;
  std::string command_;
  std::optional<Stroke> stroke_;
  double strokes_ = 0;
  scene::Box bounds_{scene::Vec3::Zero()};
};

}  // namespace lsystem::cpfg
