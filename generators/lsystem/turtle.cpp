#include "generators/lsystem/turtle.hpp"

#include "base/text.hpp"
#include "generators/kit/sheets.hpp"
#include "generators/lsystem/turning.hpp"

namespace lsystem {

using namespace kit::rewriting;
using scene::Vec3;

namespace {

/// The places in Pen::style.
constexpr std::size_t width = 0;
constexpr std::size_t colour = 1;
constexpr std::size_t scale = 2;
constexpr std::size_t fit_factor = 3;
constexpr std::size_t fit_least = 4;

constexpr int x_axis = 0;
constexpr int y_axis = 1;
constexpr int z_axis = 2;

bool has(const std::u32string& symbols, Symbol symbol) {
  return symbols.find(symbol) != symbols.npos;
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

/// About one of the frame's own axes.
[[gnu::always_inline]] inline void turn_about(Pen& pen, int axis, double degrees) {
  turn(pen.frame, (axis + 1) % 3, (axis + 2) % 3, degrees);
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
  return {"angle",   "left",      "right",  "length",    "width",       "pen",
          "taper",   "narrowing", "jitter", "stretch",   "tropism",     "elasticity",
          "colours", "draws",     "moves",  "smooth",    "bark",        "curl",
          "breadth", "blade",     "prune",  "clearance", "translucency"};
}

Turtle::Turtle(const GrammarFile& file, kit::Shapes& shapes, bool growing)
    : shapes_(shapes),
      names_(file.system.strings),
      angle_(file.number("angle", file.dialect == Dialect::houdini ? 28 : 90, -3600, 3600)),
      left_(file.gives("left") ? file.number("left", 0, -3600, 3600) : angle_),
      right_(file.gives("right") ? file.number("right", 0, -3600, 3600) : angle_),
      length_(file.number("length", 1, 1e-9, 1e9)),
      taper_(file.number("taper", 0.75, 0, 10)),
      narrowing_(file.number("narrowing", 1, 0, 10)),
      jitter_(file.number("jitter", 0, 0, 1)),
      drawn_(U"FG" + file.symbols("draws")),
      moved_(U"f" + file.symbols("moves")),
      houdini_(file.dialect == Dialect::houdini),
      stems_(shapes, narrowing_),
      faces_(shapes),
      leaf_(shapes.mesh(leaf_mesh())) {
  if (const auto pull = file.numbers("tropism", 3))
    tropism_ = Vec3(pull->data()) * file.number("elasticity", 0.2, -10, 10);
  has_tropism_ = !tropism_.isZero(0);
  bool warned = false;
  std::vector<grammars::Location> open;
  for (const auto& [module, node] : file.uses) {
    if (module.symbol == '[') open.push_back(node.location);
    if (module.symbol == ']' && !open.empty()) open.pop_back();
    const bool sets_width = module.symbol == '!' || module.symbol == '#';
    unique_ = unique_ || module.symbol == '$' || (houdini_ && module.symbol == '~');
    stateless_ = stateless_ && module.symbol != '{' && (module.symbol != '?' || module.count == 0);
    brackets_taper_ = brackets_taper_ && !sets_width;
    states_widths_ = states_widths_ || (sets_width && module.count > 0 && !houdini_);
    const bool is_blade = module.symbol == '~' && (file.gives("curl") || file.gives("breadth"));
    if (!houdini_ && !is_blade && has_decimal_comma(module, node, file.system))
      node.fail("no rule takes this many parameters; a decimal takes a point, not a comma");
    if (houdini_ && (module.symbol == ';' || module.symbol == '@') && !std::exchange(warned, true))
      base::tell(
          node.location.warning("Houdini's ';' and '@', which scale the angle, do nothing here"));
    if (module.symbol == '?' && module.count > 0 && node.text.find('"') == std::string_view::npos)
      node.fail("expected the name of a nonterminal, as in ?(\"tree\")");
  }
  if (!open.empty()) base::tell(open.front().warning("no ']' closes this branch"));
  read_dialect(file);
  read_colours(file);
  read_curves(file, growing);
  choose_drawn(file);
  for (Symbol symbol = 0; symbol < strides_.size(); ++symbol)
    strides_[symbol] = find_stride(symbol);
  stateless_ = stateless_ && !limbs_ && !blade_;
  if (stateless_) stems_.make_all();
}

void Turtle::read_dialect(const GrammarFile& file) {
  if (houdini_ || file.gives("stretch"))
    stretch_ = file.number("stretch", houdini_ ? taper_ : 1, 0, 1e3);
  if (houdini_) {
    drawn_ += U"HJKM";
    moved_ += U'h';
  } else if (file.dialect == Dialect::inkscape) {
    drawn_ += U"ABCDE";
    moved_ += U"GHIJKL";
  }
  std::erase_if(drawn_, [&](Symbol symbol) { return symbol != 'f' && has(moved_, symbol); });
  // The book tells kinds of edges apart by an index: Fl and Fr, or F_l and F_r.
  for (std::size_t i = 0; i < file.system.names.size(); ++i) {
    const std::u32string name = base::decode_utf8(file.system.names[i]);
    if (name[0] == 'F' && (name.size() == 2 || name[1] == '_'))
      drawn_ += first_named_symbol + Symbol(i);
  }
}

void Turtle::read_colours(const GrammarFile& file) {
  ball_colours_ = colours_ = file.colours("colours");
  if (!colours_.empty()) return;
  ball_colours_ = colours_ = {{0.42F, 0.4F, 0.2F, 1},
                              {0.3F, 0.56F, 0.2F, 1},
                              {0.46F, 0.69F, 0.25F, 1},
                              {0.95F, 0.8F, 0.3F, 1},
                              {0.9F, 0.38F, 0.24F, 1}};
  const auto picks = [](const auto& use) {
    return use.first.symbol == '\'' && use.first.count > 0;
  };
  if (std::ranges::any_of(file.uses, picks)) return;
  // A plant that only counts its colours up is going from wood to young growth.
  colours_[3] = {0.24F, 0.52F, 0.2F, 1};
  colours_[4] = {0.36F, 0.63F, 0.22F, 1};
}

void Turtle::read_curves(const GrammarFile& file, bool growing) {
  const auto texture = [&](const std::string& key) {
    const auto path = file.path(key);
    return path ? shapes_.texture(scene::load_image(*path)) : kit::Paint();
  };
  if (file.gives("smooth") || file.gives("bark")) {
    const kit::Paint bark = texture("bark");
    if (const int strips = int(file.number("smooth", 4, 0, 32)); strips > 0 && !growing)
      limbs_.emplace(shapes_, strips, bark);
    unique_ = unique_ || limbs_;
  }
  if (file.gives("translucency")) {
    leaf_substance_ = {.roughness = 0.6F, .leaf = float(file.number("translucency", 0, 0, 1))};
    leaf_ = shapes_.mesh(leaf_mesh(), *leaf_substance_);
  }
  if (file.gives("curl") || file.gives("breadth") || file.gives("blade")) {
    const double curl = file.number("curl", 40, -720, 720);
    blade_.emplace(curl, file.number("breadth", 0.45, 0, 4));
    const auto image = file.path("blade");
    blade_paint_ =
        image && leaf_substance_
            ? shapes_.texture(scene::load_image(*image), scene::Colour::Ones(), *leaf_substance_)
            : texture("blade");
  }
}

/// Where nothing would draw, the letters are meant as steps.
void Turtle::choose_drawn(const GrammarFile& file) {
  std::set<Symbol> letters;
  for (const auto& [module, node] : file.uses) {
    const Symbol symbol = module.symbol;
    if (draws(symbol) || symbol == '?') return;
    if (symbol >= first_named_symbol || (symbol < 128 && std::isalnum(int(symbol)) != 0))
      letters.insert(symbol);
  }
  if (letters.size() > 1) letters.erase('f');
  if (letters.empty() || (letters.contains('f') && !file.system.tables[0].contains('f'))) return;
  std::vector<std::string> names;
  names.reserve(letters.size());
  for (const Symbol letter : letters) names.push_back(file.system.name_of(letter));
  drawn_.append(letters.begin(), letters.end());
  base::tell(file.uses[0].second.location.warning(
      fmt::format("no symbol draws, so {} {} drawn as steps; a line such as 'draws: {}' chooses",
                  base::join(names, " "), names.size() > 1 ? "are" : "is", names[0])));
}

Pen Turtle::start(double start_width, const Fit& fit) {
  return {scene::Affine::Identity(), {start_width, 0, 1, fit.factor, fit.least}};
}

bool Turtle::draws(Symbol symbol) const {
  return has(drawn_, symbol) || symbol == '~' || symbol == '*' || symbol == '}';
}

const scene::Colour& Turtle::colour_of(const Pen& pen, double least) const {
  return colours_[std::size_t(
      std::min(std::max(pen.style[colour], least), double(colours_.size() - 1)))];
}

kit::Placed Turtle::leaf(const Module& module, const Pen& pen) {
  kit::Placed placed{leaf_, sized(pen, module.value_or(1)), kit::Paint::solid(colour_of(pen, 1))};
  if (!blade_) return placed;
  // Leaves that look alike share a mesh, however many random ones there are.
  const double curl = module.count > 1 ? std::round(module.values[1] / 5) * 5 : blade_->first;
  const double breadth = module.count > 2
                             ? std::exp2(std::round(std::log2(std::abs(module.values[2])) * 8) / 8)
                             : blade_->second;
  const std::pair form(std::clamp(curl, -720.0, 720.0), std::clamp(breadth, 1e-3, 4.0));
  kit::ShapeId& mesh = blades_[form];
  if (mesh == kit::nothing) {
    const scene::Mesh blade = kit::blade_mesh(form.first, form.second);
    mesh = leaf_substance_ ? shapes_.mesh(blade, *leaf_substance_) : shapes_.mesh(blade);
  }
  placed.shape = mesh;
  if (blade_paint_.texture != 0) placed.paint = blade_paint_;
  return placed;
}

Limbs* Turtle::limbs_for(const Pen& pen) {
  return limbs_ && pen.style[Pen::sketching] == 0 ? &*limbs_ : nullptr;
}

void Turtle::finish(const Emit& emit) {
  if (limbs_) limbs_->finish(emit);
}

scene::Affine Turtle::sized(const Pen& pen, double size) const {
  return pen.frame * scene::scaling(Vec3::Constant(size * length_ * pen.style[scale]));
}

Turtle::Stride Turtle::find_stride(Symbol symbol) const {
  return has(drawn_, symbol) ? Stride::draws : has(moved_, symbol) ? Stride::moves : Stride::none;
}

double Turtle::jittered(double value, kit::Random& random) const {
  return jitter_ == 0 ? value : value * (1 + jitter_ * random.uniform(-1, 1));
}

void Turtle::act(const Module& module, Pen& pen, kit::Random random, const Emit& emit) {
  const auto angle = [&](double usual) { return jittered(module.value_or(usual), random); };
  if (houdini_ && act_as_houdini(module, pen, random, emit)) return;
  switch (module.symbol) {
    case '+':
    case '-':
      return turn_about(pen, z_axis, module.symbol == '+' ? angle(left_) : -angle(right_));
    case '^':
    case '&':
      return turn_about(pen, x_axis, module.symbol == '^' ? angle(angle_) : -angle(angle_));
    case '/':
    case '\\':
      return turn_about(pen, y_axis, module.symbol == '/' ? angle(angle_) : -angle(angle_));
    case '|':
      return turn_about(pen, z_axis, 180);
    case '$':
      return level(pen);
    case '[':
      if (brackets_taper_) pen.style[width] *= taper_;
      if (Limbs* limbs = limbs_for(pen)) limbs->open_branch();
      return;
    case ']':
      if (Limbs* limbs = limbs_for(pen)) limbs->close_branch(emit);
      return;
    case '!':
      pen.style[width] = std::abs(module.value_or(pen.style[width] * taper_));
      return;
    case '#':
      pen.style[width] = std::abs(module.value_or(pen.style[width] / std::max(taper_, 1e-3)));
      return;
    case '\'':
      pen.style[colour] = std::clamp(std::floor(module.value_or(pen.style[colour] + 1)), 0.0,
                                     double(colours_.size() - 1));
      return;
    case '@':
      pen.style[scale] *= module.value_or(taper_);
      return;
    case '>':
      pen.style[scale] *= module.value_or(stretch_);
      return;
    case '<':
      if (module.value_or(stretch_) != 0) pen.style[scale] /= module.value_or(stretch_);
      return;
    case '~':
      return emit(leaf(module, pen));
    case '*':
      return emit({kit::sphere, sized(pen, module.value_or(0.5)),
                   kit::Paint::solid(ball_colours_[std::size_t(pen.style[colour])])});
    case '?':
      if (module.count > 0)
        emit({shapes_.site(names_.at(std::size_t(module.values[0]))),
              sized(pen, module.count > 1 ? module.values[1] : 1)});
      return;
    case '{':
      return faces_.open(pen.frame);
    case '.':
      return faces_.add_corner(pen.frame.translation());
    case '}':
      if (const kit::Placed face = faces_.close(); face.shape != kit::nothing)
        emit({face.shape, face.transform, kit::Paint::solid(colour_of(pen, 1))});
      return;
    default:
      if (stride_of(module.symbol) != Stride::none) move(module, pen, random, emit);
  }
}

bool Turtle::act_as_houdini(const Module& module, Pen& pen, kit::Random random, const Emit& emit) {
  switch (module.symbol) {
    case '"':
      pen.style[scale] *= module.value_or(stretch_);
      return true;
    case '_':
      if (module.value_or(stretch_) != 0) pen.style[scale] /= module.value_or(stretch_);
      return true;
    case '!':
      pen.style[width] *= std::abs(module.value_or(taper_));
      return true;
    case '?':
      if (module.count == 0) pen.style[width] /= std::max(taper_, 1e-3);
      return module.count == 0;
    case '@':
      return true;
    case '~':
      for (int axis = 0; axis < 3; ++axis)
        turn_about(pen, axis, module.value_or(180) * random.uniform(-1, 1));
      return true;
    case '*':
      turn_about(pen, y_axis, 180);
      return true;
    case 'F':
    case 'f':
    case 'H':
    case 'h': {
      // A parameter is the length itself, and not a number of steps.
      const bool half = module.symbol == 'H' || module.symbol == 'h';
      const double step = length_ * pen.style[scale];
      const double steps = module.count > 0 && step != 0 ? module.values[0] / step : half ? 0.5 : 1;
      move({module.symbol, 1, {steps}}, pen, random, emit);
      return true;
    }
    case 'J':
    case 'K':
    case 'M':
      emit(leaf(module, pen));
      return true;
    default:
      return false;
  }
}

void Turtle::move(const Module& module, Pen& pen, kit::Random random, const Emit& emit) {
  const double length = jittered(module.value_or(1) * length_ * pen.style[scale], random);
  const bool marks = module.symbol != 'G' && faces_.is_open();
  if (marks && !faces_.has_corners()) faces_.add_corner(pen.frame.translation());
  Limbs* limbs = limbs_for(pen);
  if (stride_of(module.symbol) == Stride::draws && !faces_.is_open()) {
    const Fit fit{pen.style[fit_factor], pen.style[fit_least]};
    const double wide = fit(pen.style[width], length);
    if (limbs != nullptr) {
      limbs->step(pen.frame, length, wide, wide * narrowing_, colour_of(pen), emit);
    } else {
      emit(stems_.rod(pen.frame, length, wide, colour_of(pen)));
    }
    pen.style[width] *= narrowing_;
  } else if (limbs != nullptr) {
    limbs->lift(emit);
  }
  pen.frame.translation() += length * pen.frame.linear().col(1);
  if (marks) faces_.add_corner(pen.frame.translation());
  if (!has_tropism_ || faces_.is_open()) return;
  const Vec3 torque = pen.frame.linear().col(1).cross(tropism_);
  if (torque.norm() > 1e-12)
    pen.frame.linear() =
        scene::rotation(torque.normalized(), torque.norm()).linear() * pen.frame.linear();
}

}  // namespace lsystem
