#pragma once

#include "generators/lsystem/cpfg/view.hpp"
#include "generators/lsystem/faces.hpp"
#include "generators/lsystem/stems.hpp"
#include "generators/lsystem/tubes.hpp"

namespace lsystem::cpfg {

/// Makes the parts for what cpfg's turtle draws. Colours and textures are given by their numbers.
class Painter {
 public:
  Painter(const View& view, const Palette& palette, kit::Shapes& shapes, Tubes::Emit emit);

  /// Along the frame's +y.
  void line(const scene::Affine& frame, double length, double start_width, double end_width,
            double colour);
  void ball(const scene::Vec3& centre, double diameter, double colour);
  /// In the frame's xy plane.
  void disc(const scene::Affine& frame, double diameter, double colour);
  void surface(char32_t letter, const scene::Affine& frame, double colour, double texture);
  void open_polygon(const scene::Affine& frame, double colour);
  void add_corner(const scene::Vec3& position) { faces_.add_corner(position); }
  void close_polygon();
  Ring tube(const Ring& from, const Ring& to, Span span, double colour, double texture);
  void end_tube() { tubes_.flush(emit_); }
  /// Ends a drawing, and adds the tubes to its bounds. Lines in pixels are to be drawn after it.
  void finish(scene::Box& bounds);

  const scene::Colour& colour_of(double index) const { return palette_[index]; }

 private:
  void rod(const scene::Affine& frame, double length, double start_width, double end_width,
           double colour);
  kit::Paint paint(double colour, double texture);

  const View& view_;
  const Palette& palette_;
  kit::Shapes& shapes_;
  Tubes::Emit emit_;
  /// By how much they narrow, in steps of 1/32.
  std::map<long, Stems> stems_;
  Stems even_stems_{shapes_, 1};
  Faces faces_;
  std::vector<double> face_colours_;
  Tubes tubes_;
  /// The width of a pixel, in the last drawing.
  double pixel_ = 0;
  kit::ShapeId disc_ = kit::nothing;
  std::map<char32_t, kit::ShapeId> surfaces_;
  std::map<std::pair<std::size_t, scene::Rgba>, kit::Paint> textures_;
};

}  // namespace lsystem::cpfg
