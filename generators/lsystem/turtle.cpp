#include "generators/lsystem/turtle.hpp"

#include "generators/kit/key.hpp"
#include "scene/geometry/shapes.hpp"
#include "scene/geometry/triangulate.hpp"

namespace lsystem {

using namespace kit::rewriting;
using scene::Vec3;

namespace {

/// The places in Pen::style.
constexpr std::size_t width = 0;
constexpr std::size_t colour = 1;
constexpr std::size_t scale = 2;

void turn(Pen& pen, const Vec3& axis, double degrees) {
  pen.frame.linear() *= scene::rotation(axis, degrees * scene::degree).linear();
}

/// F(0,5) would be a step of length 0, with a parameter that nothing reads.
bool has_decimal_comma(const Module& module, const grammars::Node& node, const System& system) {
  const std::size_t comma = node.text.find(',');
  const auto is_digit = [&](std::size_t at) {
    return std::isdigit(std::uint8_t(node.text[at])) != 0;
  };
  if (module.count != 2 || module.symbol == '?' || comma == node.text.npos ||
      !is_digit(comma - 1) || !is_digit(comma + 1))
    return false;
  const auto matches = [&](const Pattern& pattern) { return pattern.matches(module); };
  return !system.any_production([&](const Production& p) {
    return matches(p.predecessor) || std::ranges::any_of(p.left, matches) ||
           std::ranges::any_of(p.right, matches);
  });
}

/// Rolls the turtle until its left is horizontal.
void level(Pen& pen) {
  const Vec3 heading = pen.frame.linear().col(1);
  const Vec3 left = Vec3::UnitY().cross(heading);
  if (left.norm() < 1e-9) return;
  pen.frame.linear().col(0) = -left.normalized();
  pen.frame.linear().col(2) = heading.cross(left.normalized());
}

}  // namespace

std::vector<std::string> Turtle::keys() {
  return {"angle",  "length",  "width",      "taper",   "narrowing",
          "jitter", "tropism", "elasticity", "colours", "draws"};
}

Turtle::Turtle(const GrammarFile& file, kit::Shapes& shapes)
    : shapes_(shapes),
      names_(file.system.strings),
      angle_(file.number("angle", 90, -3600, 3600)),
      length_(file.number("length", 1, 1e-9, 1e9)),
      width_(file.number("width", 0.2, 0, 1e9)),
      taper_(file.number("taper", 0.75, 0, 10)),
      narrowing_(file.number("narrowing", 1, 0, 10)),
      jitter_(file.number("jitter", 0, 0, 1)),
      colours_(file.colours("colours")),
      drawn_(U"FG" + base::decode_utf8(file.text("draws"))),
      stems_(shapes, narrowing_),
      leaf_(shapes.mesh(leaf_mesh())) {
  if (const auto pull = file.numbers("tropism", 3))
    tropism_ = Vec3(pull->data()) * file.number("elasticity", 0.2, -10, 10);
  if (colours_.empty())
    colours_ = {{0.42F, 0.4F, 0.2F, 1},
                {0.3F, 0.56F, 0.2F, 1},
                {0.46F, 0.69F, 0.25F, 1},
                {0.95F, 0.8F, 0.3F, 1},
                {0.9F, 0.38F, 0.24F, 1}};
  for (const auto& [module, node] : file.uses) {
    levels_ = levels_ || module.symbol == '$';
    brackets_taper_ = brackets_taper_ && module.symbol != '!';
    if (has_decimal_comma(module, node, file.system))
      node.fail("no rule takes this many parameters; a decimal takes a point, not a comma");
    if (module.symbol == '?' && module.count > 0 && node.text.find('"') == std::string_view::npos)
      node.fail("expected the name of a nonterminal, as in ?(\"tree\")");
  }
}

bool Turtle::draws(Symbol symbol) const {
  return drawn_.find(symbol) != drawn_.npos || symbol == '~' || symbol == '*' || symbol == '}';
}

const scene::Colour& Turtle::colour_of(const Pen& pen, double least) const {
  return colours_[std::size_t(
      std::min(std::max(pen.style[colour], least), double(colours_.size() - 1)))];
}

void Turtle::act(const Module& module, Pen& pen, kit::Random random, const Emit& emit) {
  const auto angle = [&] {
    return module.value_or(angle_) * (1 + jitter_ * random.uniform(-1, 1));
  };
  const auto sized = [&](double size) {
    return pen.frame * scene::scaling(Vec3::Constant(size * length_ * pen.style[scale]));
  };
  switch (module.symbol) {
    case '+':
    case '-':
      return turn(pen, Vec3::UnitZ(), module.symbol == '+' ? angle() : -angle());
    case '^':
    case '&':
      return turn(pen, Vec3::UnitX(), module.symbol == '^' ? angle() : -angle());
    case '/':
    case '\\':
      return turn(pen, Vec3::UnitY(), module.symbol == '/' ? angle() : -angle());
    case '|':
      return turn(pen, Vec3::UnitZ(), 180);
    case '$':
      return level(pen);
    case '[':
      if (brackets_taper_) pen.style[width] *= taper_;
      return;
    case '!':
      pen.style[width] = std::abs(module.value_or(pen.style[width] * taper_));
      return;
    case '\'':
      pen.style[colour] = std::clamp(std::floor(module.value_or(pen.style[colour] + 1)), 0.0,
                                     double(colours_.size() - 1));
      return;
    case '@':
      pen.style[scale] *= module.value_or(taper_);
      return;
    case '~':
      return emit({leaf_, sized(module.value_or(1)), kit::Paint::solid(colour_of(pen, 1))});
    case '*':
      return emit({kit::sphere, sized(module.value_or(0.5)), kit::Paint::solid(colour_of(pen))});
    case '?':
      if (module.count > 0)
        emit({shapes_.site(names_.at(std::size_t(module.values[0]))),
              sized(module.count > 1 ? module.values[1] : 1)});
      return;
    case '{':
      return polygons_.push_back({pen.frame});
    case '.':
      return add_corner(pen);
    case '}':
      return close_polygon(pen, emit);
    default:
      if (module.symbol == 'f' || draws(module.symbol)) move(module, pen, random, emit);
  }
}

void Turtle::move(const Module& module, Pen& pen, kit::Random random, const Emit& emit) {
  const double length =
      module.value_or(1) * length_ * pen.style[scale] * (1 + jitter_ * random.uniform(-1, 1));
  const bool marks = module.symbol != 'G';
  if (marks && !polygons_.empty() && polygons_.back().corners.empty()) add_corner(pen);
  if (module.symbol != 'f' && polygons_.empty()) {
    emit(kit::Placed{kit::nothing, pen.frame} *
         stems_.rod(length, pen.style[width], colour_of(pen)));
    pen.style[width] *= narrowing_;
  }
  pen.frame.translation() += length * pen.frame.linear().col(1);
  if (marks) add_corner(pen);
  const Vec3 torque = pen.frame.linear().col(1).cross(tropism_);
  if (polygons_.empty() && torque.norm() > 1e-12)
    pen.frame.linear() =
        scene::rotation(torque.normalized(), torque.norm()).linear() * pen.frame.linear();
}

void Turtle::add_corner(const Pen& pen) {
  if (polygons_.empty()) return;
  auto& [frame, corners] = polygons_.back();
  const Vec3 corner = frame.inverse(Eigen::Isometry) * pen.frame.translation();
  if (corners.size() == scene::max_polygon_corners)
    throw std::runtime_error("a polygon has more than 20000 corners; use a smaller depth");
  if (corners.empty() || (corner - corners.back()).norm() > 1e-9) corners.push_back(corner);
}

void Turtle::close_polygon(const Pen& pen, const Emit& emit) {
  if (polygons_.empty()) return;
  auto [frame, corners] = std::move(polygons_.back());
  polygons_.pop_back();
  if (corners.size() > 1 && (corners.back() - corners[0]).norm() < 1e-9) corners.pop_back();
  if (corners.size() < 3) return;
  kit::Key key;
  std::vector<oni::Point> outline;
  for (const Vec3& corner : corners) {
    key.add_all(Vec3((corner * 1e7).array().round()));
    outline.push_back({{corner.x(), corner.y(), corner.z()}});
  }
  kit::ShapeId& face = faces_[key.bytes];
  if (face == kit::nothing) {
    scene::Mesh mesh;
    scene::add_polygon(mesh, outline);
    face = shapes_.mesh(mesh);
  }
  emit({face, frame, kit::Paint::solid(colour_of(pen, 1))});
}

}  // namespace lsystem
