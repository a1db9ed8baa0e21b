#include "generators/lsystem/cpfg/curves.hpp"

#include <fmt/core.h>

#include "base/messages.hpp"
#include "base/text.hpp"

namespace lsystem::cpfg {

using scene::Vec3;

namespace {

constexpr std::size_t max_control_points = 10'000;

/// Appends the point as often as the row's number at `index` says, or once.
template <class Point>
void repeat(std::vector<Point>& points, const Point& point, const std::vector<double>& row,
            std::size_t index, const grammars::Location& place) {
  const double times = index < row.size() ? row[index] : 1;
  if (times < 1 || times > 4) place.fail("expected a multiplicity from 1 to 4 at the end");
  if (points.size() > max_control_points) place.fail("a curve has at most 10000 points");
  points.insert(points.end(), std::size_t(times), point);
}

/// A cubic B-spline with even knots, by de Boor's algorithm. `t` runs from 0 to 1, and a clamped
/// one ends at its outer points.
template <class Point>
Point spline_point(const std::vector<Point>& controls, bool clamped, double t) {
  const int spans = int(controls.size()) - 3;
  const double place = t > 0 ? std::min(t, 1.0) * spans : 0;
  const int first = std::min(int(place), spans - 1);
  const auto knot = [&](int i) {
    return double(clamped ? std::clamp(first + i - 3, 0, spans) : first + i - 3);
  };
  std::array<Point, 4> d;
  std::copy_n(controls.begin() + first, 4, d.begin());
  for (int round = 1; round < 4; ++round) {
    for (int j = 3; j >= round; --j) {
      const double share = (place - knot(j)) / (knot(j + 4 - round) - knot(j));
      d[j] = (1 - share) * d[j - 1] + share * d[j];
    }
  }
  return d[3];
}

}  // namespace

std::vector<double> row_of_numbers(std::string_view line) {
  std::vector<double> row;
  for (const std::string_view comment : {"#", "//", "/*"})
    line = line.substr(0, line.find(comment));
  for (const std::string_view word : base::split(line, " \t,")) {
    const auto number = base::to_number(word);
    if (!number) return {};
    row.push_back(*number);
  }
  return row;
}

Function::Function(std::string name, std::vector<Eigen::Vector2d> points, int samples)
    : name_(std::move(name)), points_(std::move(points)) {
  for (int i = 0; i < samples && samples > 2; ++i) table_.push_back(solve(i / (samples - 1.0)));
}

/// As coarsely as cpfg does, since models' words depend on the very digits.
double Function::solve(double x) const {
  double low = 0;
  double high = 1;
  Eigen::Vector2d point = points_[0];
  for (int i = 0; i < 40; ++i) {
    const double middle = (low + high) / 2;
    point = spline_point(points_, true, middle);
    if (std::abs(point.x() - x) <= 0.001) break;
    (point.x() < x ? low : high) = middle;
  }
  return point.y();
}

double Function::operator()(double x) const {
  x = x > 0 ? std::min(x, 1.0) : 0;
  if (table_.empty()) return solve(x);
  const double place = x * double(table_.size() - 1);
  const std::size_t below = std::min(std::size_t(place), table_.size() - 2);
  return std::lerp(table_[below], table_[below + 1], place - double(below));
}

std::vector<Function> read_functions(const grammars::Source& source, int samples) {
  std::vector<Function> functions;
  const auto lines = base::split(source.text(), "\n");
  std::string name;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].starts_with("name:")) name = base::trim(lines[i].substr(5));
    if (lines[i].starts_with("samples:"))
      samples =
          int(std::clamp(base::to_number(base::trim(lines[i].substr(8))).value_or(0), 0., 1e4));
    if (!lines[i].starts_with("points:")) continue;
    const auto head = grammars::Location::of(source, lines[i]);
    const std::vector<double> promised = row_of_numbers(lines[i].substr(7));
    const std::size_t before = i;
    std::vector<Eigen::Vector2d> points;
    for (std::vector<double> row;
         i + 1 < lines.size() && (row = row_of_numbers(lines[i + 1])).size() > 1;)
      repeat(points, {row[0], row[1]}, row, 2, grammars::Location::of(source, lines[++i]));
    if (points.size() < 4) head.fail("expected at least 4 rows of x and y after this");
    if (!promised.empty() && promised[0] != double(i - before))
      base::tell(head.warning(fmt::format("{} rows of x and y follow this", i - before)));
    functions.emplace_back(std::exchange(name, ""), std::move(points), samples);
  }
  if (functions.empty()) grammars::Location{source}.fail("expected a function: a line 'points: N'");
  return functions;
}

Spline::Spline(const grammars::Source& source, int samples) {
  bool closed = false;
  for (const std::string_view line : base::split(source.text(), "\n")) {
    const std::vector<double> row = row_of_numbers(line);
    const auto words = base::split(line);
    const std::string type =
        words.size() > 1 && base::lower(words[0]) == "type:" ? base::lower(words[1]) : "";
    if (type.starts_with("bezier"))
      grammars::Location::of(source, words[1])
          .fail("only B-splines are read, and no Bézier curves");
    // The oldest files begin with their count, their dimension, and "open" or "closed".
    closed =
        closed || type.starts_with('c') || (words.size() > 1 && words.back().ends_with("closed"));
    clamped_ = clamped_ || type == "oe" || type.ends_with("endpoint");
    if (row.size() > 1) {
      repeat(controls_, {row[0], row[1], row.size() > 2 ? row[2] : 0}, row, 3,
             grammars::Location::of(source, line));
    }
  }
  if (controls_.size() < (closed ? 3 : 4))
    grammars::Location{source}.fail("expected a curve: at least 4 rows of x, y and z");
  for (std::size_t i = 0; closed && i < 3; ++i) controls_.push_back(Vec3(controls_[i]));
  Vec3 last = spline_point(controls_, clamped_, 0);
  for (int i = 1; i < samples; ++i) {
    const Vec3 point = spline_point(controls_, clamped_, i / (samples - 1.0));
    lengths_.push_back(lengths_.back() + (point - std::exchange(last, point)).norm());
  }
}

Vec3 Spline::at(double share) const {
  const double wanted = (share > 0 ? std::min(share, 1.0) : 0) * length();
  const auto above = std::upper_bound(lengths_.begin() + 1, lengths_.end() - 1, wanted);
  const double gap = above[0] - above[-1];
  const double place = double(above - lengths_.begin()) - (gap > 0 ? (*above - wanted) / gap : 0);
  return spline_point(controls_, clamped_, place / double(lengths_.size() - 1));
}

}  // namespace lsystem::cpfg
