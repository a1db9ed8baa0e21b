#pragma once

#include "generators/kit/rewriting/draw.hpp"
#include "generators/kit/rewriting/reader.hpp"
#include "generators/lsystem/stems.hpp"

namespace lsystem {

/// The turtle of The Algorithmic Beauty of Plants. It heads along its +y, and its +z is up.
class Turtle : public kit::rewriting::Interpreter {
 public:
  /// The settings of a .lsys file that it reads.
  static std::vector<std::string> keys();

  Turtle(const kit::rewriting::GrammarFile& file, kit::Shapes& shapes);

  kit::rewriting::Pen start() const { return {scene::Affine::Identity(), {width_, 0, 1}}; }
  void act(const kit::rewriting::Module& module, kit::rewriting::Pen& pen, kit::Random random,
           const kit::rewriting::Emit& emit) override;
  bool draws(kit::rewriting::Symbol symbol) const override;
  bool allows_sharing() const override { return jitter_ == 0 && tropism_.isZero(0) && !levels_; }
  bool is_busy() const override { return !polygons_.empty(); }
  void reset() override { polygons_.clear(); }

 private:
  struct Polygon {
    scene::Affine frame;
    std::vector<scene::Vec3> corners;
  };

  void move(const kit::rewriting::Module& module, kit::rewriting::Pen& pen, kit::Random random,
            const kit::rewriting::Emit& emit);
  void add_corner(const kit::rewriting::Pen& pen);
  void close_polygon(const kit::rewriting::Pen& pen, const kit::rewriting::Emit& emit);
  /// `least` is the first index of the palette that will do.
  const scene::Colour& colour_of(const kit::rewriting::Pen& pen, double least = 0) const;

  kit::Shapes& shapes_;
  std::vector<std::string> names_;
  double angle_;
  double length_;
  double width_;
  double taper_;
  double narrowing_;
  double jitter_;
  scene::Vec3 tropism_ = scene::Vec3::Zero();
  std::vector<scene::Colour> colours_;
  std::u32string drawn_;
  /// Whether the system uses `$`, and whether it leaves the width to the brackets.
  bool levels_ = false;
  bool brackets_taper_ = true;
  Stems stems_;
  kit::ShapeId leaf_;
  std::vector<Polygon> polygons_;
  std::unordered_map<std::string, kit::ShapeId> faces_;
};

}  // namespace lsystem
