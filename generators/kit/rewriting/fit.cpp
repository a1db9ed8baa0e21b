#include "generators/kit/rewriting/fit.hpp"

namespace kit::rewriting {
namespace {

class Surveyor {
 public:
  Surveyor(const Shapes& shapes, const std::function<bool(ShapeId)>& is_line)
      : shapes_(shapes), is_line_(is_line) {}

  void take(const Placed& placed) {
    const Shapes::Shape& shape = shapes_[placed.shape];
    const Count parts = shape.parts;
    if (parts == 0) return;
    if (shape.children.empty()) return add(placed, 1);
    const std::size_t samples = 1 + 4096 / ++groups_;
    if (parts <= Count(samples)) {
      return shapes_.walk(placed, [&](const Placed& inner) {
        if (shapes_[inner.shape].children.empty()) add(inner, 1);
        return shapes_[inner.shape].parts > 0;
      });
    }
    // A graph may be a million shapes deep, so the work is bounded as well.
    std::vector<Placed> drawn;
    for (std::size_t work = 0; drawn.size() < samples && work < 2'000'000;)
      drawn.push_back(any_part(placed, work));
    for (const Placed& part : drawn) add(part, double(parts / Count(drawn.size())));
  }

  Survey result() {
    if (!(sums_.total_length > 0)) return {};
    Vec3 sides = box_.sizes();
    std::sort(sides.begin(), sides.end());
    sums_.extent = sides[2];
    sums_.area = sides[2] * std::max(sides[1], sides[2] / 8);
    sums_.mean_length = std::exp(sums_.mean_length / sums_.total_length);
    sums_.mean_width = std::exp(sums_.mean_width / sums_.total_length);
    return std::isfinite(sums_.area * sums_.mean_length * sums_.mean_width) ? sums_ : Survey{};
  }

 private:
  /// Each part is as likely as any other. The few lines near the root are noted on the way.
  Placed any_part(Placed placed, std::size_t& work) {
    while (!shapes_[placed.shape].children.empty()) {
      const std::vector<Placed>& children = shapes_[placed.shape].children;
      work += children.size();
      if (const Placed& first = children[0]; is_line_(first.shape)) add(placed * first, 0);
      placed = placed * children[random_.choose(children, [&](const Placed& child) {
                 return double(shapes_[child.shape].parts);
               })];
    }
    return placed;
  }

  void add(const Placed& part, double weight) {
    box_.extend(part.transform.translation());
    if (!is_line_(part.shape)) return;
    box_.extend(part.transform.translation() + part.transform.linear().col(1));
    const double length = part.transform.linear().col(1).norm();
    const double width = 2 * part.transform.linear().col(0).norm();
    if (!(length > 0 && width > 0)) return;
    sums_.lines += weight;
    sums_.total_length += weight * length;
    sums_.mean_length += weight * length * std::log(length);
    sums_.mean_width += weight * length * std::log(width);
    sums_.most_width = std::max(sums_.most_width, width);
  }

  const Shapes& shapes_;
  const std::function<bool(ShapeId)>& is_line_;
  Random random_;
  std::size_t groups_ = 0;
  scene::Box box_;
  Survey sums_;
};

}  // namespace

Survey survey(Drawer& drawer, int depth, const Pen& start, const Shapes& shapes,
              const std::function<bool(ShapeId)>& is_line) {
  Surveyor surveyor(shapes, is_line);
  drawer.draw(drawer.depth_for(100'000, depth), start,
              [&](const Placed& placed) { surveyor.take(placed); });
  return surveyor.result();
}

double Fit::operator()(double width, double length) const {
  return width == 0 ? 0
                    : std::max(width * factor, std::min(least, most_overlap * std::abs(length)));
}

double pen_width(const Survey& drawing) {
  const double step = drawing.mean_length;
  const double wanted = std::clamp(step / 5, drawing.extent / 240, drawing.extent / 80);
  const double room = std::max(0.4 * drawing.area / drawing.total_length, 0.3 * step);
  return std::min({wanted, room, most_overlap * step});
}

bool is_faint(const Survey& drawing) {
  return drawing.lines > 0 && drawing.mean_width < drawing.extent / 600 &&
         drawing.mean_width < 0.8 * pen_width(drawing);
}

bool is_lumpy(const Survey& drawing) {
  return drawing.lines > 1 && drawing.mean_width > 0.6 * drawing.mean_length &&
         (drawing.mean_width > drawing.extent / 60 ||
          drawing.mean_width * drawing.total_length > 0.5 * drawing.area);
}

Fit fit_unstated_widths(const Survey& drawing) {
  const bool faint = is_faint(drawing);
  if (!faint && !is_lumpy(drawing)) return {};
  const double pen = pen_width(drawing);
  // Where branches taper, the trunk must not grow clumsy for the twigs' sake.
  const double trunk = std::max(pen, drawing.extent / (faint ? 100 : 40));
  const double factor = std::min(pen / drawing.mean_width, trunk / drawing.most_width);
  return {faint ? std::max(1.0, factor) : factor, 0.7 * pen};
}

Fit fit_stated_widths(const Survey& drawing) {
  if (drawing.lines < 4) return {};
  const bool clumsy = drawing.most_width > drawing.extent / 3;
  if (!clumsy && !(is_faint(drawing) && drawing.most_width < drawing.extent / 300)) return {};
  const double pen = pen_width(drawing);
  // Lines that are all alike make a line drawing, and not a trunk with twigs.
  const double factor = std::min(drawing.extent / (clumsy ? 25 : 100) / drawing.most_width,
                                 (clumsy ? 2 : 1) * pen / drawing.mean_width);
  return {clumsy ? factor : std::max(1.0, factor), std::min(pen, drawing.extent / 400)};
}

}  // namespace kit::rewriting
