#pragma once

#include "generators/kit/rewriting/draw.hpp"

/// Widths for drawings whose files give none, or give them in a pen's units.
namespace kit::rewriting {

/// A line is widened to at most this many lengths. More would heap parts on every pixel.
inline constexpr double most_overlap = 6;

/// The size of a drawing and of its lines. Means are geometric, and weighted by length.
struct Survey {
  /// Of the box round the lines' axes: the longest side, and the area of the largest face.
  double extent = 0;
  double area = 0;
  double lines = 0;
  double total_length = 0;
  double mean_length = 0;
  double mean_width = 0;
  double most_width = 0;
};

/// Draws without showing, and measures. A line is a shape that `is_line` picks out; it runs from
/// the origin to y = 1, and has radius 1. Large shared shapes are sampled, and a large derivation
/// that cannot be shared is measured at a smaller depth.
Survey survey(Drawer& drawer, int depth, const Pen& start, const Shapes& shapes,
              const std::function<bool(ShapeId)>& is_line);

/// How the widths that a file implies become those that are drawn. As it starts, it keeps them.
struct Fit {
  double factor = 1;
  /// A narrower line is widened to this.
  double least = 0;

  double operator()(double width, double length) const;
};

/// The width for a line drawing: plain to see, with room between its lines.
double pen_width(const Survey& drawing);
bool is_faint(const Survey& drawing);
/// Whether the lines are so wide for their length that they merge.
bool is_lumpy(const Survey& drawing);

/// For a file that gives no width.
Fit fit_unstated_widths(const Survey& drawing);
/// For a file that gives widths but not their unit. Their proportions are kept.
Fit fit_stated_widths(const Survey& drawing);

}  // namespace kit::rewriting
