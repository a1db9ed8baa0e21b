#include "generators/lsystem/cpfg/turtle.hpp"

#include "generators/lsystem/turning.hpp"

namespace lsystem::cpfg {

using scene::degree;
using scene::Vec3;

namespace {

/// The columns of the frame.
constexpr int left_axis = 0;
constexpr int heading_axis = 1;
constexpr int up_axis = 2;
constexpr int position_column = 3;

constexpr std::size_t max_open_branches = 100'000;

Vec3 vector_in(const Word::Module& module, std::size_t first) {
  return {module.value_or(0, first), module.value_or(0, first + 1), module.value_or(0, first + 2)};
}

}  // namespace

Turtle::Turtle(const View& view, Painter* painter, Painter* liner,
               std::function<void(const std::string&)> warn)
    : view_(view),
      painter_(painter),
      liner_(liner),
      warn_(std::move(warn)),
      now_{scene::scaling({-1, 1, -1}), view.width, view.colour, view.elasticity} {
  for (const View::Tropism& tropism : view.tropisms)
    extras_[0].elasticities.push_back(tropism.elasticity);
  now_.scale = view.scale;
  now_.width *= view.scale;
  extras_[0].next_ring.sides = view.sides;
  extras_[0].span.twists = view.twists;
}

void Turtle::read(const Module& module, std::span<float> answer) {
  const auto symbol = char(module.symbol);
  const bool sets_width = command_.empty() && (symbol == '!' || symbol == '#');
  if (!sets_width && stroke_) end_stroke(stroke_->width);
  if (command_.empty() && symbol != '~' && symbol != '@' && (symbol != '?' || module.count > 0)) {
    act(module);
    if (sets_width && stroke_) end_stroke(now_.width);
    return;
  }
  command_ += symbol;
  const bool family = command_.size() == 2 && command_[0] == '@' &&
                      std::string_view("PTGDbm").find(symbol) != std::string_view::npos;
  if (command_.size() > 1 && !family) act_on_command(std::exchange(command_, ""), module, answer);
}

void Turtle::finish() {
  if (stroke_) end_stroke(stroke_->width);
  if (painter_ != nullptr) painter_->finish(bounds_);
}

void Turtle::end_stroke(double width) {
  if (stroke_)
    liner_->line(stroke_->frame, stroke_->length, stroke_->width, width, stroke_->colour);
  stroke_.reset();
}

Turtle::Extras& Turtle::own_extras() {
  if (!saved_.empty() && saved_.back().extras == extras_.size()) extras_.push_back(extras_.back());
  return extras_.back();
}

void Turtle::head(const Vec3& heading, const Vec3& up) {
  if (heading.isZero(1e-30)) return;
  auto axes = now_.frame.linear();
  const Vec3 ahead = heading.normalized();
  Vec3 left = ahead.cross(up);
  if (left.norm() < 1e-9) left = axes.col(left_axis) - ahead * ahead.dot(axes.col(left_axis));
  left = left.norm() < 1e-9 ? ahead.unitOrthogonal() : left.normalized();
  axes << left, ahead, left.cross(ahead);
}

void Turtle::act(const Module& module) {
  const double angle = module.value_or(view_.angle);
  switch (module.symbol) {
    case 'F':
    case 'f':
    case 'G':
    case 'g':
      return move(module);
    case '+':
    case '-':
      return turn(now_.frame, heading_axis, left_axis, module.symbol == '+' ? angle : -angle);
    case '&':
    case '^':
      return turn(now_.frame, heading_axis, up_axis, module.symbol == '&' ? angle : -angle);
    case '/':
    case '\\':
      return turn(now_.frame, left_axis, up_axis, module.symbol == '/' ? angle : -angle);
    case '|':
      now_.frame.linear().leftCols<2>() *= -1;
      return;
    case '[':
      if (saved_.size() == max_open_branches)
        throw std::runtime_error("more than 100000 branches are open; use a smaller depth");
      now_.extras = extras_.size();
      return saved_.push_back(now_);
    case ']':
      if (saved_.empty()) return;
      now_ = saved_.back();
      if (extras_.size() > now_.extras) extras_.pop_back();
      return saved_.pop_back();
    case '#':
    case '!':
      now_.width = std::max(0.0, module.count > 0 ? module.values[0] * now_.scale
                                                  : now_.width + (module.symbol == '#' ? 1 : -1) *
                                                                     view_.width_step * now_.scale);
      return;
    case ';':
    case ',':
      now_.colour =
          module.value_or(now_.colour + (module.symbol == ';' ? 1 : -1) * view_.colour_step);
      now_.colour += now_.colour >= 256 ? -256 : now_.colour < 0 ? 256 : 0;
      return;
    case '_':
      now_.elasticity = module.value_or(now_.elasticity + view_.elasticity_step);
      return;
    case '?':
      outer_scales_.push_back(now_.scale);
      now_.scale *= module.value_or(1, 1);
      now_.width *= module.value_or(1, 1);
      return;
    case '$':
      if (outer_scales_.empty()) return;
      if (now_.scale != 0) now_.width *= outer_scales_.back() / now_.scale;
      now_.scale = outer_scales_.back();
      return outer_scales_.pop_back();
    default:
      if (painter_ == nullptr) return;
      if ((module.symbol == '{' || module.symbol == '}') && module.value_or(0) != 0)
        return warn_("a spline between {(n) and }(n) is not drawn; @Gs begins one that is");
      if (module.symbol == '{') painter_->open_polygon(now_.frame, now_.colour);
      if (module.symbol == '.') painter_->add_corner(now_.frame.translation());
      if (module.symbol == '}') painter_->close_polygon();
  }
}

void Turtle::act_on_command(std::string_view name, const Module& module, std::span<float> answer) {
  const char letter = name.back();
  if (name[0] == '~') return place_surface(module.symbol, module);
  if (name[0] == '?') {
    const std::size_t column = std::string_view("LHUP").find(letter);
    for (std::size_t i = 0; i < std::min<std::size_t>(3, answer.size()) && column < 4; ++i)
      answer[i] = float(now_.frame.matrix()(long(i), long(column)));
  } else if (name[1] == 'G') {
    act_on_tube(letter, module);
  } else if (name == "@Tx") {
    now_.texture = module.value_or(0);
  } else if (name[1] == 'T') {
    act_on_tropism(letter, module);
  } else if (name == "@Ds") {
    now_.scale = module.value_or(view_.scale);
  } else if (name == "@Di" || name == "@Dd") {
    if (const double factor = module.value_or(view_.scale_factor); factor != 0)
      now_.scale *= letter == 'i' ? factor : 1 / factor;
  } else if (name == "@O" || name == "@o" || name == "@c") {
    place_round(letter, module.count > 0 ? module.values[0] * now_.scale : now_.width);
  } else if (name == "@M") {
    bounds_.extend(now_.frame.matrix().col(position_column) = vector_in(module, 0));
  } else if (name == "@R") {
    head(vector_in(module, 0), module.count > 3 ? vector_in(module, 3) : Vec3(0, 0, -1));
  } else if (name == "@v") {
    head(now_.frame.linear().col(heading_axis), -Vec3::UnitY());
  } else if (name == "@!") {
    own_extras().next_ring.sides = int(std::clamp(module.value_or(view_.sides), 3.0, 64.0));
  } else if (name == "@#") {
    const auto found = view_.contours.find(module.value_or(0));
    own_extras().next_ring.outline = found == view_.contours.end() ? nullptr : &found->second;
    if (found == view_.contours.end() && module.value_or(0) != 0)
      warn_(fmt::format("the view file has no contour {}; a circle is used", module.values[0]));
  } else {
    warn_(fmt::format("the command {} is not drawn", name));
  }
}

void Turtle::act_on_tube(char letter, const Module& module) {
  auto& [elasticities, last_ring, next, span] = own_extras();
  if (letter == 't') {
    span.start_tangent = module.value_or(1.2);
    span.end_tangent = module.value_or(1.2, 1);
  } else if (letter == 'r') {
    const auto rate = [&](std::size_t i) -> std::optional<double> {
      if (module.count < 2 || module.values[i + 1] == 0) return std::nullopt;
      return -module.values[i + 1] * std::sin(module.values[i] * degree) * now_.scale;
    };
    next.rate_before = rate(0);
    next.rate_after = rate(module.count > 3 ? 2 : 0);
  } else if (painter_ != nullptr) {
    Ring ring = next;
    ring.frame = now_.frame;
    ring.radius = now_.width / 2;
    ring.colour = painter_->colour_of(now_.colour);
    // Our light shows facets that cpfg's does not.
    if (ring.sides >= 8 || ring.outline != nullptr) ring.sides = std::max(ring.sides, 12);
    span.strips = int(std::clamp(module.value_or(3), 1.0, 64.0));
    if (letter != 's' && last_ring)
      ring = painter_->tube(*last_ring, ring, span, now_.colour, now_.texture);
    last_ring = ring;
    if (letter != 'e') return;
    last_ring.reset();
    painter_->end_tube();
  }
}

void Turtle::act_on_tropism(char letter, const Module& module) {
  const double number = module.value_or(0);
  if (!(number >= 1 && number <= double(view_.tropisms.size()))) return;
  const auto index = std::size_t(number) - 1;
  double& elasticity = own_extras().elasticities[index];
  const double step = module.value_or(view_.tropisms[index].step, 1);
  if (letter == 's') elasticity = module.value_or(elasticity, 1);
  if (letter == 'i' || letter == 'd') elasticity += letter == 'i' ? step : -step;
}

void Turtle::bend_towards_tropisms() {
  for (std::size_t i = 0; i < view_.tropisms.size(); ++i) {
    const View::Tropism& tropism = view_.tropisms[i];
    const double elasticity = extras_.back().elasticities[i];
    if (elasticity == 0) continue;
    auto axes = now_.frame.linear();
    if (tropism.torque) {
      turn(now_.frame, left_axis, up_axis,
           elasticity * axes.col(left_axis).dot(tropism.towards) / degree);
      continue;
    }
    const Vec3 axis = axes.col(heading_axis).cross(tropism.towards);
    if (axis.norm() < 1e-9) continue;
    const double apart = std::atan2(axis.norm(), axes.col(heading_axis).dot(tropism.towards));
    const double angle = std::clamp(elasticity * std::sin(apart - tropism.angle * degree), -1., 1.);
    axes = Eigen::AngleAxisd(angle, axis.normalized()).matrix() * axes;
  }
}

void Turtle::move(const Module& module) {
  bend_towards_tropisms();
  const double length = module.value_or(1) * now_.scale;
  if (module.symbol == 'F' || module.symbol == 'G') {
    ++strokes_;
    if (liner_ != nullptr) stroke_ = Stroke{now_.frame, length, now_.width, now_.colour};
  }
  now_.frame.translation() += length * now_.frame.linear().col(heading_axis);
  bounds_.extend(now_.frame.translation());
  if (painter_ != nullptr && (module.symbol == 'F' || module.symbol == 'f'))
    painter_->add_corner(now_.frame.translation());
  if (now_.elasticity == 0) return;
  for (const int axis : {up_axis, left_axis}) {
    const double pull = now_.elasticity * view_.pull.dot(now_.frame.linear().col(axis));
    turn(now_.frame, heading_axis, axis, std::asin(std::clamp(pull, -1.0, 1.0)) / degree);
  }
}

void Turtle::place_surface(char32_t letter, const Module& module) {
  const auto found = view_.surfaces.find(letter);
  if (found == view_.surfaces.end())
    return warn_(fmt::format("the view file has no surface '{}'", char(letter)));
  const Vec3 size = module.count > 2 ? vector_in(module, 0) : Vec3::Constant(module.value_or(1));
  const scene::Affine frame = now_.frame * scene::scaling(size * now_.scale);
  for (const Vec3& point : found->second.controls) bounds_.extend(frame * point);
  if (painter_ != nullptr) painter_->surface(letter, frame, now_.colour, now_.texture);
  // As in cpfg, only the first factor counts for this.
  now_.frame.translation() = now_.frame * (found->second.end * size.x() * now_.scale);
}

void Turtle::place_round(char letter, double diameter) {
  const Vec3 centre = now_.frame.translation();
  const Vec3 reach = Vec3(1, 1, letter == 'O' ? 1 : 0) * diameter / 2;
  bounds_.extend(centre - reach).extend(centre + reach);
  if (painter_ == nullptr) return;
  // A ball is the disc that faces every viewer.
  letter == 'c' ? painter_->disc(now_.frame, diameter, now_.colour)
                : painter_->ball(centre, diameter, now_.colour);
}

}  // namespace lsystem::cpfg
