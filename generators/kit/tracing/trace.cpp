#include "generators/kit/tracing/trace.hpp"

#include "base/text.hpp"

namespace kit {
namespace {

constexpr std::size_t most_traced_rules = 20'000'000;
/// Widths are not fitted for a trace, so a middle may be off by this share of the diagonal.
constexpr double trace_leeway = 0.25;

/// Where a line has several rules with commas between them, the one at that offset.
std::string_view rule_at(std::string_view line, std::size_t offset) {
  std::size_t begin = 0;
  for (std::size_t arrow = line.find("->"); arrow != line.npos;) {
    const std::size_t next = line.find("->", arrow + 2);
    if (next == line.npos) break;
    std::size_t comma = next;
    for (int depth = 0; comma > arrow && (line[comma] != ',' || depth > 0); --comma)
      depth += line[comma] == ']' ? 1 : line[comma] == '[' ? -1 : 0;
    if (comma > arrow && offset < comma) return line.substr(begin, comma - begin);
    if (comma > arrow) begin = comma + 1;
    arrow = next;
  }
  return line.substr(begin);
}

std::string describe_rule(const grammars::Location& place) {
  const std::string_view text = place.source.text();
  const std::size_t begin = place.offset == 0 ? 0 : text.rfind('\n', place.offset - 1) + 1;
  return fmt::format("{}:{}: {}", std::filesystem::path(place.source.name()).filename().string(),
                     place.line(),
                     base::trim(rule_at(text.substr(begin, text.find('\n', begin) - begin),
                                        place.offset - begin)));
}

}  // namespace

void Question::declare(base::CommandLine& line) {
  line.option("--trace", "X,Y,Z", "Print the rules that made the part whose middle is there",
              [this](const std::string& text) {
                const auto point = base::to_numbers(text);
                if (!point || point->size() != 3)
                  throw base::UsageError(fmt::format("--trace is '{}', expected X,Y,Z", text));
                middle = Vec3(point->data());
              });
  line.number("--at-step", "N", step, 0, max_depth,
              "Tell of this step of --grow, and not of the last");
}

Trace::Ball Trace::Ball::moved_by(const Affine& map) const {
  return radius < 0 ? *this : Ball{map * centre, radius * scene::largest_stretch(map.linear())};
}

void Trace::Ball::extend(const Ball& other) {
  const double apart = (other.centre - centre).norm();
  if (other.radius < 0 || apart + other.radius <= radius) return;
  if (radius < 0 || apart + radius <= other.radius) {
    *this = other;
    return;
  }
  const double both = (radius + apart + other.radius) / 2;
  centre += (other.centre - centre) * ((both - radius) / apart);
  radius = both;
}

void Trace::show_steps(int last, const std::function<void(int)>& derive) {
  if (!is_wanted()) return session.show_steps(last, derive);
  derive(question_.step_up_to(last));
  print();
}

void Trace::refuse_size() {
  throw std::runtime_error("the derivation is too large to be traced; use a smaller depth");
}

Trace::Origin Trace::after(Origin before, const grammars::Location* rule) {
  if (rule == nullptr) return before;
  if (links_.back().before != before || links_.back().rule != rule) {
    if (links_.size() == most_traced_rules) refuse_size();
    links_.push_back({before, rule});
  }
  return Origin(links_.size() - 1);
}

const scene::Box& Trace::box_of(ShapeId id) {
  const auto [entry, is_new] = boxes_.try_emplace(id);
  if (!is_new) return entry->second;
  const ShapeId form = session.shapes[id].form;
  if (const auto& mesh = session.shapes[form != nothing ? form : id].unsent_mesh) {
    for (const auto& [x, y, z] : mesh->positions.unpack<std::array<float, 3>>())
      entry->second.extend(Vec3(x, y, z));
  } else {
    entry->second = {Vec3::Constant(-0.5), Vec3::Constant(0.5)};
  }
  return entry->second;
}

template <class Visit>
void Trace::each_part(const Placed& placed, const Visit& visit) {
  session.shapes.walk(placed, [&](const Placed& inner) {
    const Shapes::Shape& shape = session.shapes[inner.shape];
    if (shape.children.empty() && shape.parts > 0) {
      const scene::Box& box = box_of(inner.shape);
      visit(Vec3(inner.transform * box.center().eval()),
            (inner.transform.linear() * box.sizes().asDiagonal()).norm());
    }
    return shape.parts > 0;
  });
}

void Trace::look_at(const Placed& placed, Origin origin) {
  each_part(placed, [&](const Vec3& middle, double size) {
    const double distance = (middle - *question_.middle).norm();
    // Of parts with one middle, the largest is the one that can be seen.
    const double slack = 1e-6 * size;
    const bool is_better =
        distance < distance_ - slack || (distance <= distance_ + slack && size > size_ + slack);
    if (!is_better || distance > trace_leeway * size) return;
    found_ = origin;
    distance_ = distance;
    size_ = size;
  });
}

Trace::Ball Trace::ball_round(const Placed& placed) {
  Ball ball;
  each_part(placed, [&](const Vec3& middle, double size) {
    ball.extend({middle, trace_leeway * size});
  });
  return ball;
}

bool Trace::may_lie_in(const Ball& ball) const {
  return (ball.centre - *question_.middle).norm() <= ball.radius;
}

void Trace::print() const {
  if (!found_) throw std::runtime_error("no part was made at that place");
  if (*found_ == joined)
    throw std::runtime_error("smooth limbs are joined into one part, which no one rule has made");
  std::vector<const grammars::Location*> rules;
  for (Origin origin = *found_; origin != 0; origin = links_[origin].before)
    rules.push_back(links_[origin].rule);
  std::unordered_map<const grammars::Location*, std::string> lines;
  for (auto rule = rules.rbegin(); rule != rules.rend(); ++rule) {
    if (!lines.contains(*rule)) lines[*rule] = describe_rule(**rule);
    fmt::print("{}\n", lines[*rule]);
  }
}

}  // namespace kit
