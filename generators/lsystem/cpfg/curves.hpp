#pragma once

#include <span>

#include "grammars/source.hpp"
#include "scene/geometry/math.hpp"

namespace lsystem::cpfg {

/// A function from 0 to 1, drawn as a clamped cubic B-spline.
class Function {
 public:
  /// With `samples`, it is read from a table of so many.
  Function(std::string name, std::vector<Eigen::Vector2d> points, int samples);
  double operator()(double x) const;
  const std::string& name() const { return name_; }

 private:
  double solve(double x) const;

  std::string name_;
  std::vector<Eigen::Vector2d> points_;
  std::vector<double> table_;
};

/// Those of a .func or .fset file. `samples` holds for those that give none.
std::vector<Function> read_functions(const grammars::Source& source, int samples);

/// A contour or a curve: a cubic B-spline.
class Spline {
 public:
  /// Its length is measured between so many points, at least 2.
  Spline(const grammars::Source& source, int samples);
  /// The point after this share of the length.
  scene::Vec3 at(double share) const;
  double length() const { return lengths_.back(); }

 private:
  std::vector<scene::Vec3> controls_;
  bool clamped_ = false;
  /// Up to each sample.
  std::vector<double> lengths_{0.0};
};

/// The numbers of a line, which stand between blanks or commas; none if anything else stands there.
std::vector<double> row_of_numbers(std::string_view line);

}  // namespace lsystem::cpfg
